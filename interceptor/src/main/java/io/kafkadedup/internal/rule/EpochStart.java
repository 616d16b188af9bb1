package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.rule.ClaimStore.Consistency;

/** The start of a reading: what it must doubt of the earlier ones, written into the mark. */
final class EpochStart {
  private final PartitionCheckpoint checkpoint;
  private final ConsumerContext context;
  private final long now;

  /** The new reading's number. */
  final long epoch;

  /** How far the consumer starts beyond what the mark has seen. */
  private final long unseenOffsets;

  /** Whether another consumer may have had the partition. */
  private final boolean mayHaveChangedOwner;

  /** The consumer has delivered everything from {@code offset} on. */
  EpochStart(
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

  /** Adds the doubts that hold for this reading too, and returns the offset that is done. */
  long addInDoubtRanges(long firstOffset, boolean seesCommits) {
    if (mayHaveMissedTombstones()) {
      checkpoint.tombstonesUnknownBeforeEpoch = epoch;
    }
    checkpoint.inDoubtRanges.removeCovered();
    // With no commit known, the first offset passes for one. But not if commits would have been
    // seen, or if another process may have got there with a cache of its own.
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

  /** Whether tombstones may have been delivered at the offsets that the mark has not seen. */
  private boolean mayHaveMissedTombstones() {
    if (unseenOffsets <= 0 || (context.isLocal() && !mayHaveChangedOwner)) {
      return false;
    } else if (checkpoint.mayHaveTombstones(now)) {
      return true;
    }
    // It would be the first tombstone in a long while, so go by what else could explain the jump:
    // a marker; a transform before ours, where there are no commits; a journal's last moments.
    return unseenOffsets > checkpoint.maxMarkerGap
        && (context.isLocal()
            || (context.consistency == Consistency.SHARED && !checkpoint.committed.isEmpty()));
  }

  /** Makes the mark the new reading's. */
  void becomeLatestEpoch(long firstOffset) {
    // After a rewind, what is claimed from here on is not done, below the old progress too.
    checkpoint.committed.stepDown(epoch, firstOffset);
    checkpoint.processed.stepDown(epoch, firstOffset);
    checkpoint.latestEpoch = epoch;
    checkpoint.readEndOffset = firstOffset;
  }
}
