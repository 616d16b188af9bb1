/** Real servers and forked JVMs on loopback. */
@NullMarked
package io.kafkadedup.it.support;

import org.jspecify.annotations.NullMarked;
