package io.kafkadedup.internal.rule;

/** What a store that keeps every write, and may miss some, needs to know of marks as bytes. */
public final class CheckpointMerger {
  private CheckpointMerger() {}

  /** What two values of one mark come to. */
  public static byte[] merge(byte[] older, byte[] newer) {
    PartitionCheckpoint mark = PartitionCheckpoint.decode(older);
    PartitionCheckpoint next = PartitionCheckpoint.decode(newer);
    if (next.latestReading < mark.latestReading) {
      // An old owner wrote after the new one had begun, which so made no hole of these offsets.
      mark.holes.add(next.latestReading + 1, next.committed.latest(next.reached), next.reached);
    } else {
      // These are the latest reading's to lower or remove.
      mark.holes.removeAllOf(next.latestReading);
      mark.reached = 0;
      mark.noted = 0;
    }
    mark.merge(next);
    return mark.encode();
  }

  /** The number of a mark's latest reading. */
  public static long readingOf(byte[] value) {
    return PartitionCheckpoint.decode(value).latestReading;
  }

  /**
   * For two readings of which neither knew the other: a mark that holds only the hole which the
   * higher would have made. If both have one number, each one's commits would count for the other.
   */
  public static byte[] holeBetween(byte[] one, byte[] other) {
    boolean same = readingOf(one) == readingOf(other);
    PartitionCheckpoint lower =
        PartitionCheckpoint.decode(readingOf(one) < readingOf(other) ? one : other);
    PartitionCheckpoint only = new PartitionCheckpoint();
    only.holes.add(
        lower.latestReading + 1,
        same ? 0 : lower.committed.latest(lower.reached),
        same ? Long.MAX_VALUE / 2 : lower.reached);
    return only.encode();
  }

  public static byte[] withHolesOf(byte[] value, byte[] other) {
    PartitionCheckpoint mark = PartitionCheckpoint.decode(value);
    mark.holes.merge(PartitionCheckpoint.decode(other).holes);
    return mark.encode();
  }

  /** Whether a mark knows of all that happened before a reading that starts at this offset. */
  public static boolean knowsCommit(byte[] value, long offset) {
    PartitionCheckpoint mark = PartitionCheckpoint.decode(value);
    return Math.min(mark.noted, mark.committed.latest(mark.noted)) + mark.gap >= offset;
  }

  /** Whether a mark has followed the partition up to this offset, tombstones included. */
  public static boolean hasSeen(byte[] value, long offset) {
    PartitionCheckpoint mark = PartitionCheckpoint.decode(value);
    return mark.noted + mark.gap >= offset;
  }

  /** A mark as it must be read if some of its partition's writes may be missing. */
  public static byte[] afterLoss(byte[] value) {
    PartitionCheckpoint mark = PartitionCheckpoint.decode(value);
    mark.blindBefore = mark.latestReading + 1;
    mark.reached = Long.MAX_VALUE / 2;
    return mark.encode();
  }

  /** Whether a name is that of a page, and not of a mark. */
  public static boolean isPage(String name) {
    return name.startsWith(TrailingDuplicates.PAGE_NAME);
  }
}
