package io.kafkadedup.agent.commands.scan;

import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * What {@code scan} keeps of a record that has an id. Two are equal if their ids are. Millions are
 * held at once, so the fingerprint is two fields and not an object.
 */
final class ScannedRecord {
  final long high;
  final int low;

  final TopicPartition partition;
  final long offset;
  final long timestamp;

  /** A checksum of the value. */
  final int content;

  /** In a first copy: how many distinct ids came before it. */
  long idsBefore;

  ScannedRecord(
      long high, int low, TopicPartition partition, long offset, long timestamp, int content) {
    this.high = high;
    this.low = low;
    this.partition = partition;
    this.offset = offset;
    this.timestamp = timestamp;
    this.content = content;
  }

  /** Such as {@code orders-0@17}. */
  String position() {
    return partition + "@" + offset;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ScannedRecord
        && high == ((ScannedRecord) other).high
        && low == ((ScannedRecord) other).low;
  }

  @Override
  public int hashCode() {
    return low;
  }
}
