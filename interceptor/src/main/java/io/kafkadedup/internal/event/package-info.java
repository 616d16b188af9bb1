/**
 * The interface through which the library reports what it does, to logs, JMX and metrics alike. Not
 * API.
 */
@NullMarked
package io.kafkadedup.internal.event;

import org.jspecify.annotations.NullMarked;
