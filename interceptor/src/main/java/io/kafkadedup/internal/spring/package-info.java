/** Puts the guard of {@code once=true} round the listener of a Spring Kafka container. Not API. */
@NullMarked
package io.kafkadedup.internal.spring;

import org.jspecify.annotations.NullMarked;
