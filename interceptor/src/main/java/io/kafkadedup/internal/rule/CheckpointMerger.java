package io.kafkadedup.internal.rule;

/** What a store that keeps every write, and may miss some, needs to know of marks as bytes. */
public final class CheckpointMerger {
  private CheckpointMerger() {}

  /** What two values of one mark come to. */
  public static byte[] merge(byte[] older, byte[] newer) {
    PartitionCheckpoint checkpoint = PartitionCheckpoint.decode(older);
    PartitionCheckpoint next = PartitionCheckpoint.decode(newer);
    if (next.latestEpoch < checkpoint.latestEpoch) {
      // An old owner wrote after the new one had begun, which so made no hole of these offsets.
      checkpoint.inDoubtRanges.add(
          next.latestEpoch + 1, next.committed.latestOr(next.readEndOffset), next.readEndOffset);
    } else {
      // These are the latest reading's to lower or remove.
      checkpoint.inDoubtRanges.removeAllOf(next.latestEpoch);
      checkpoint.readEndOffset = 0;
      checkpoint.tombstonesStoredUpTo = 0;
    }
    checkpoint.merge(next);
    return checkpoint.encode();
  }

  /** The number of a mark's latest reading. */
  public static long epochOf(byte[] value) {
    return PartitionCheckpoint.decode(value).latestEpoch;
  }

  /**
   * For two readings of which neither knew the other: a mark that holds only the hole which the
   * higher would have made. If both have one number, each one's commits would count for the other.
   */
  public static byte[] inDoubtRangeBetween(byte[] one, byte[] other) {
    boolean same = epochOf(one) == epochOf(other);
    PartitionCheckpoint lower =
        PartitionCheckpoint.decode(epochOf(one) < epochOf(other) ? one : other);
    PartitionCheckpoint only = new PartitionCheckpoint();
    only.inDoubtRanges.add(
        lower.latestEpoch + 1,
        same ? 0 : lower.committed.latestOr(lower.readEndOffset),
        same ? Long.MAX_VALUE / 2 : lower.readEndOffset);
    return only.encode();
  }

  public static byte[] withInDoubtRangesOf(byte[] value, byte[] other) {
    PartitionCheckpoint checkpoint = PartitionCheckpoint.decode(value);
    checkpoint.inDoubtRanges.merge(PartitionCheckpoint.decode(other).inDoubtRanges);
    return checkpoint.encode();
  }

  /** Whether a mark knows of all that happened before a reading that starts at this offset. */
  public static boolean knowsCommit(byte[] value, long offset) {
    PartitionCheckpoint checkpoint = PartitionCheckpoint.decode(value);
    return Math.min(
                checkpoint.tombstonesStoredUpTo,
                checkpoint.committed.latestOr(checkpoint.tombstonesStoredUpTo))
            + checkpoint.maxMarkerGap
        >= offset;
  }

  /** Whether a mark has followed the partition up to this offset, tombstones included. */
  public static boolean hasSeen(byte[] value, long offset) {
    PartitionCheckpoint checkpoint = PartitionCheckpoint.decode(value);
    return checkpoint.tombstonesStoredUpTo + checkpoint.maxMarkerGap >= offset;
  }

  /** A mark as it must be read if some of its partition's writes may be missing. */
  public static byte[] withEntriesMissing(byte[] value) {
    PartitionCheckpoint checkpoint = PartitionCheckpoint.decode(value);
    checkpoint.tombstonesUnknownBeforeEpoch = checkpoint.latestEpoch + 1;
    checkpoint.readEndOffset = Long.MAX_VALUE / 2;
    return checkpoint.encode();
  }

  /** Whether a name is that of a page, and not of a mark. */
  public static boolean isChunk(String name) {
    return name.startsWith(TrailingDuplicates.CHUNK_NAME_PREFIX);
  }
}
