package io.kafkadedup.internal.rule;

/**
 * Judges what may have happened between a partition's latest read epoch and the one that is about
 * to begin. A gap in the offsets is no evidence by itself: transaction markers, aborted
 * transactions and compaction all leave gaps.
 */
final class HandOver {
  private final PartitionCheckpoint checkpoint;
  private final ConsumerContext context;

  /** The new epoch's consumer has itself delivered every record from this offset on. */
  private final long startOffset;

  /** Whether that consumer also had the latest epoch, and so knows all that was delivered in it. */
  private final boolean followsOwnEpoch;

  private final boolean mayHaveChangedOwner;

  HandOver(
      PartitionCheckpoint checkpoint,
      ConsumerContext context,
      long startOffset,
      boolean followsOwnEpoch,
      boolean hasRebalanced) {
    this.checkpoint = checkpoint;
    this.context = context;
    this.startOffset = startOffset;
    this.followsOwnEpoch = followsOwnEpoch;
    this.mayHaveChangedOwner = hasRebalanced || !context.rebalances().countsAll;
  }

  /** Whether a tombstone may have been delivered that has no entry in the store. */
  boolean mayHaveMissedTombstones() {
    ReadPosition position = checkpoint.position();
    if (checkpoint.latestEpoch() == 0) {
      return false;
    } else if (!followsOwnEpoch && position.unstoredTombstoneOffset() < startOffset) {
      // The last owner announced a tombstone, and never confirmed that it had stored it.
      return true;
    }
    boolean hasTombstones = context.now() < checkpoint.resets.hasTombstonesUntilMs();
    if (mayHaveBeenReadWithoutCache()) {
      // Assuming a tombstone lets a copy of every keyed record through. In a partition that has had
      // none for a long time, do so only if transaction markers do not explain the gap.
      return gap() > (hasTombstones ? 0 : checkpoint.markerGap());
    }
    // The last owner did not close. It may have been killed before its last writes reached the
    // cache, or have had an outage that we did not see. A gap of one is the usual marker.
    // The journal may even lack all that an owner in between has written.
    boolean mayFollowAnother =
        !followsOwnEpoch
            || (context.consistency == ClaimStore.Consistency.EVENTUAL && mayHaveChangedOwner);
    return !context.isLocal()
        && mayFollowAnother
        && !position.isClosed()
        && hasTombstones
        && gap() > Math.min(1, checkpoint.markerGap());
  }

  /**
   * For a group whose commits we never see, as with transactions and Connect sinks: the offset
   * below which the latest epoch is taken to be done.
   */
  long assumedOffset() {
    // The group starts from its commit, so our start shows that. But another process with a cache
    // of its own may have moved it past a record that it never got. Then assume nothing, so that
    // this record's copy is delivered.
    return context.isLocal() && mayHaveChangedOwner && gap() > checkpoint.markerGap()
        ? 0
        : startOffset;
  }

  private boolean mayHaveBeenReadWithoutCache() {
    return context.isLocal()
        ? mayHaveChangedOwner
        : context.hasCacheFailedSince(checkpoint.idLifetime.writtenAtMs());
  }

  private long gap() {
    return startOffset - checkpoint.position().endOffset();
  }
}
