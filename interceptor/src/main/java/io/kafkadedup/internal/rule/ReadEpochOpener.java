package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.rule.ClaimStore.Consistency;

/**
 * Updates a partition's checkpoint when a read epoch begins, and records in it which earlier first
 * copies can no longer be trusted.
 */
final class ReadEpochOpener {
  private final PartitionCheckpoint checkpoint;
  private final ConsumerContext context;
  private final long now;

  /** The new epoch. */
  final long epoch;

  /** How many offsets the consumer starts beyond those whose tombstones the checkpoint covers. */
  private final long unseenOffsets;

  /** Whether another consumer may have had the partition. */
  private final boolean mayHaveChangedOwner;

  /** This consumer has itself delivered every record from {@code offset} on. */
  ReadEpochOpener(
      PartitionCheckpoint checkpoint,
      ConsumerContext context,
      long offset,
      boolean mayHaveChangedOwner,
      long now) {
    this.checkpoint = checkpoint;
    this.context = context;
    this.now = now;
    this.epoch = Math.max(now, checkpoint.latestEpoch + 1);
    this.unseenOffsets = checkpoint.latestEpoch == 0 ? 0 : offset - checkpoint.tombstonesStoredUpTo;
    this.mayHaveChangedOwner = mayHaveChangedOwner || !context.countsRebalances;
  }

  /**
   * Adds the doubts that apply from this epoch on. Returns the offset below which the group has
   * handled everything.
   */
  long recordDoubts(long firstOffset, boolean seesCommits) {
    if (mayHaveMissedTombstones()) {
      checkpoint.tombstonesUnknownBeforeEpoch = epoch;
    }
    checkpoint.inDoubtRanges.removeCovered();
    // If we have never seen a commit (transactions, Connect sinks), assume that everything below
    // the first polled offset is committed. Do not assume it if this application does report
    // commits, or if another process with its own cache may have moved the offset. Then everything
    // read earlier is in doubt, and its copies are delivered.
    if (checkpoint.committed.isEmpty()
        && (seesCommits
            || (context.isLocal()
                && mayHaveChangedOwner
                && unseenOffsets > checkpoint.maxMarkerGap))) {
      checkpoint.inDoubtRanges.add(epoch, 0, checkpoint.readEndOffset);
      if (seesCommits) {
        checkpoint.committed.advance(epoch, firstOffset);
      }
      return 0;
    }
    return Math.max(checkpoint.committed.latestOr(firstOffset), checkpoint.processed.latestOr(0));
  }

  /**
   * Whether tombstones may have been delivered at the offsets that the checkpoint does not cover.
   */
  private boolean mayHaveMissedTombstones() {
    if (unseenOffsets <= 0 || (context.isLocal() && !mayHaveChangedOwner)) {
      return false;
    } else if (checkpoint.mayHaveTombstones(now)) {
      return true;
    }
    // The partition has had no tombstone for a long time. Assuming one would let a copy of every
    // keyed record through, so do it only if nothing else explains the jump. It is explained by a
    // transaction marker; by an earlier transform that dropped records, if we see no commits; and
    // with the journal, by the writes that a crash cut off.
    return unseenOffsets > checkpoint.maxMarkerGap
        && (context.isLocal()
            || (context.consistency == Consistency.SHARED && !checkpoint.committed.isEmpty()));
  }

  /** Makes this the checkpoint's latest epoch. */
  void becomeLatestEpoch(long firstOffset) {
    // After a rewind, the old progress must not count for the claims that this epoch makes.
    checkpoint.committed.stepDown(epoch, firstOffset);
    checkpoint.processed.stepDown(epoch, firstOffset);
    checkpoint.latestEpoch = epoch;
    checkpoint.readEndOffset = firstOffset;
  }
}
