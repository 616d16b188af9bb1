package io.kafkadedup.internal.rule;

/** Where a first copy is. */
public final class RecordLocation {
  public static final long NO_TIME = -1;

  private final PartitionEpoch origin;
  private final long offset;
  private final long time;

  public RecordLocation(PartitionEpoch origin, long offset, long time) {
    this.origin = origin;
    this.offset = offset;
    this.time = time;
  }

  public PartitionEpoch origin() {
    return origin;
  }

  public long offset() {
    return offset;
  }

  /** The record's timestamp if it has one and its topic has a window, else {@link #NO_TIME}. */
  public long time() {
    return time;
  }

  long reading() {
    return origin.reading();
  }

  boolean isAt(PartitionEpoch partition, long otherOffset) {
    return offset == otherOffset && origin.samePartition(partition);
  }

  /** Whether this was read later than that. */
  public boolean isAfter(long otherReading, long otherOffset) {
    return reading() > otherReading || (reading() == otherReading && offset > otherOffset);
  }

  /** {@code TOPIC-PARTITION@OFFSET}, as the tag header holds it. */
  @Override
  public String toString() {
    return origin.topic() + "-" + origin.partition() + "@" + offset;
  }
}
