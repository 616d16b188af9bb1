package io.kafkadedup.internal.guard;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Where a retry or a dead letter was first read, as Spring Kafka's headers say. */
final class OriginalPosition {
  private static final List<String> PREFIXES = List.of("kafka_original-", "kafka_dlt-original-");

  final String topic;
  final int partition;
  final long offset;
  final long timestamp;

  OriginalPosition(String topic, int partition, long offset, long timestamp) {
    this.topic = topic;
    this.partition = partition;
    this.offset = offset;
    this.timestamp = timestamp;
  }

  /** Null unless the record has a whole set of those headers. */
  static @Nullable OriginalPosition of(ConsumerRecord<?, ?> record) {
    for (String prefix : PREFIXES) {
      if (!hasHeader(record, prefix)) {
        continue;
      }
      byte[] topic = first(record, prefix + "topic");
      byte[] partition = first(record, prefix + "partition");
      byte[] offset = first(record, prefix + "offset");
      byte[] timestamp = first(record, prefix + "timestamp");
      if (topic.length > 0
          && partition.length == Integer.BYTES
          && offset.length == Long.BYTES
          && timestamp.length == Long.BYTES) {
        return new OriginalPosition(
            new String(topic, UTF_8),
            ByteBuffer.wrap(partition).getInt(),
            ByteBuffer.wrap(offset).getLong(),
            ByteBuffer.wrap(timestamp).getLong());
      }
    }
    return null;
  }

  static boolean hasHeader(ConsumerRecord<?, ?> record, String prefix) {
    for (Header header : record.headers().toArray()) {
      if (header.key().startsWith(prefix)) {
        return true;
      }
    }
    return false;
  }

  /** Each further failure may add a header of the same name. */
  private static byte[] first(ConsumerRecord<?, ?> record, String name) {
    Iterator<Header> headers = record.headers().headers(name).iterator();
    byte[] value = headers.hasNext() ? headers.next().value() : null;
    return value == null ? new byte[0] : value;
  }

  /** The record as it was at this position. */
  ConsumerRecord<?, ?> applyTo(ConsumerRecord<?, ?> record) {
    return new ConsumerRecord<>(
        topic,
        partition,
        offset,
        timestamp,
        record.timestampType(),
        record.serializedKeySize(),
        record.serializedValueSize(),
        record.key(),
        record.value(),
        record.headers(),
        Optional.empty());
  }
}
