package io.kafkadedup.internal.rule;

/** Where a record is, and in which epoch it was read. It is what a store holds for an id. */
public final class RecordLocation {
  public static final long NO_TIMESTAMP = -1;

  private final PartitionReadEpoch partitionEpoch;
  private final long offset;
  private final long timestamp;

  public RecordLocation(PartitionReadEpoch partitionEpoch, long offset, long timestamp) {
    this.partitionEpoch = partitionEpoch;
    this.offset = offset;
    this.timestamp = timestamp;
  }

  public PartitionReadEpoch partitionEpoch() {
    return partitionEpoch;
  }

  public long offset() {
    return offset;
  }

  /**
   * The record's timestamp if it has one and its topic has a window, else {@link #NO_TIMESTAMP}.
   */
  public long timestamp() {
    return timestamp;
  }

  long epoch() {
    return partitionEpoch.epoch();
  }

  boolean isAt(PartitionReadEpoch partition, long otherOffset) {
    return offset == otherOffset && partitionEpoch.isSamePartition(partition);
  }

  /** Whether this record was read after the one at the given epoch and offset. */
  public boolean isAfter(long otherEpoch, long otherOffset) {
    return epoch() > otherEpoch || (epoch() == otherEpoch && offset > otherOffset);
  }

  /** {@code TOPIC-PARTITION@OFFSET}, as the tag header holds it. */
  @Override
  public String toString() {
    return partitionEpoch.topic() + "-" + partitionEpoch.partition() + "@" + offset;
  }
}
