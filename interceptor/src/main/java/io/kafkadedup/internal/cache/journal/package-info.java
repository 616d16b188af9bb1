/**
 * {@code cache.method=kafka}: an off-heap table in each process, backed by a Kafka topic, much as
 * Kafka Streams backs a store with a changelog. Start at {@code JournalStore}. Not API.
 */
@NullMarked
package io.kafkadedup.internal.cache.journal;

import org.jspecify.annotations.NullMarked;
