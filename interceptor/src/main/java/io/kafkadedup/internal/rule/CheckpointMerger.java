package io.kafkadedup.internal.rule;

/**
 * Operations on encoded checkpoints, for the journal. Redis has one current value of a checkpoint.
 * The journal has every version that any process wrote, perhaps late or with some missing, and must
 * combine them.
 */
public final class CheckpointMerger {
  private CheckpointMerger() {}

  /** Combines two versions of a checkpoint, given in the order in which they were written. */
  public static byte[] merge(byte[] older, byte[] newer) {
    PartitionCheckpoint checkpoint = PartitionCheckpoint.decode(older);
    PartitionCheckpoint next = PartitionCheckpoint.decode(newer);
    if (next.latestEpoch < checkpoint.latestEpoch) {
      // This is a late write by the previous owner. The new owner started without seeing it, and so
      // did not put the previous owner's uncommitted offsets in doubt. Do that now, or a copy of
      // one of those records could be dropped although nobody handled it.
      checkpoint.inDoubtRanges.add(
          next.latestEpoch + 1, next.committed.latestOr(next.readEndOffset), next.readEndOffset);
    } else {
      // The latest epoch may have removed its own in-doubt range, or lowered these offsets after a
      // seek back. Clear them, so that the newer version's values hold.
      checkpoint.inDoubtRanges.removeAllOf(next.latestEpoch);
      checkpoint.readEndOffset = 0;
      checkpoint.tombstonesStoredUpTo = 0;
    }
    checkpoint.merge(next);
    return checkpoint.encode();
  }

  /** The latest epoch of a checkpoint. */
  public static long epochOf(byte[] value) {
    return PartitionCheckpoint.decode(value).latestEpoch;
  }

  /**
   * For two writers that did not know of each other: a checkpoint with only the in-doubt range that
   * the higher epoch would have added had it known. If both chose the same epoch, each one's
   * commits would count for the other's claims, so all offsets are in doubt.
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

  /** Whether a checkpoint has the commit and the tombstones that precede a batch at this offset. */
  public static boolean knowsCommit(byte[] value, long offset) {
    PartitionCheckpoint checkpoint = PartitionCheckpoint.decode(value);
    return Math.min(
                checkpoint.tombstonesStoredUpTo,
                checkpoint.committed.latestOr(checkpoint.tombstonesStoredUpTo))
            + checkpoint.maxMarkerGap
        >= offset;
  }

  /** Whether a checkpoint covers the records up to this offset, their tombstones included. */
  public static boolean hasSeen(byte[] value, long offset) {
    PartitionCheckpoint checkpoint = PartitionCheckpoint.decode(value);
    return checkpoint.tombstonesStoredUpTo + checkpoint.maxMarkerGap >= offset;
  }

  /**
   * The checkpoint to use if some journal records of its partition may be missing. They may have
   * held tombstones, or claims at any offset, so the next epoch trusts no earlier first copy for a
   * record with a key, and none that is uncommitted.
   */
  public static byte[] withRecordsMissing(byte[] value) {
    PartitionCheckpoint checkpoint = PartitionCheckpoint.decode(value);
    checkpoint.tombstonesUnknownBeforeEpoch = checkpoint.latestEpoch + 1;
    checkpoint.readEndOffset = Long.MAX_VALUE / 2;
    return checkpoint.encode();
  }

  /** Whether a name is that of a chunk of trailing duplicates, and not of a checkpoint. */
  public static boolean isChunk(String name) {
    return name.startsWith(TrailingDuplicates.CHUNK_NAME_PREFIX);
  }
}
