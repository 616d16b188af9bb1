/** An example of the Deduplicator API: a relay from a Kafka topic to HTTP calls. */
@NullMarked
package io.kafkadedup.it.relay;

import org.jspecify.annotations.NullMarked;
