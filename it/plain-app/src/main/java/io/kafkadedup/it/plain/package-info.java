/** An ordinary consumer, which uses only what kafka-clients 2.0 has. */
@NullMarked
package io.kafkadedup.it.plain;

import org.jspecify.annotations.NullMarked;
