/** The Kafka Connect transform. */
@NullMarked
package io.kafkadedup.connect;

import org.jspecify.annotations.NullMarked;
