package io.kafkadedup.internal.rule;

/**
 * A record whose id is already stored, with the facts about it that {@link DuplicatePolicy} needs.
 */
final class ConflictingRecord {
  private final PollClaims batch;
  private final PartitionClaims partitionClaims;
  private final int claim;
  private final TombstoneTracker tombstones;

  ConflictingRecord(
      PollClaims batch, PartitionClaims partitionClaims, int claim, TombstoneTracker tombstones) {
    this.batch = batch;
    this.partitionClaims = partitionClaims;
    this.claim = claim;
    this.tombstones = tombstones;
  }

  long offset() {
    return batch.claims.offset(claim);
  }

  boolean isOutsideWindowOf(RecordLocation first) {
    return batch
        .claims
        .expiryPolicy(claim)
        .isOutsideWindow(batch.claims.timestamp(claim), first.timestamp());
  }

  /** Whether a tombstone with this record's key may have been delivered after the first copy. */
  boolean followsTombstoneSince(RecordLocation first) {
    return tombstones.anyBefore(claim, tombstone -> resets(tombstone, first))
        || (partitionClaims.epoch().mayHaveMissedTombstoneSince(first)
            && batch.recordKeyHash(partitionClaims, claim) != 0);
  }

  boolean keyHasTombstone() {
    return tombstones.anyBefore(claim, tombstone -> true);
  }

  private boolean resets(RecordLocation tombstone, RecordLocation first) {
    // A source connector's offsets have no order, so only the epochs tell which came first.
    if (!partitionClaims.ordered) {
      return tombstone.epoch() > first.epoch();
    }
    // The first copy is in another partition, so we cannot tell which came first: assume the
    // tombstone came later. Within one partition, it came later if it lies between the two copies,
    // or if it was read after the first copy.
    return !first.partitionEpoch().isSamePartition(tombstone.partitionEpoch())
        || (first.offset() < tombstone.offset() && tombstone.offset() < offset())
        || tombstone.isAfter(first.epoch(), first.offset());
  }
}
