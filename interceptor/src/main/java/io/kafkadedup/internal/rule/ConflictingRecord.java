package io.kafkadedup.internal.rule;

/** A record whose claim was refused, as the {@link DuplicatePolicy} sees it. */
final class ConflictingRecord {
  private final ClaimBatch batch;
  private final PartitionClaims run;
  private final int claim;
  private final TombstoneTracker deletes;

  ConflictingRecord(ClaimBatch batch, PartitionClaims run, int claim, TombstoneTracker deletes) {
    this.batch = batch;
    this.run = run;
    this.claim = claim;
    this.deletes = deletes;
  }

  long offset() {
    return batch.claims.offset(claim);
  }

  boolean isOutsideWindowOf(RecordLocation first) {
    return batch.claims.lifetime(claim).separates(batch.claims.time(claim), first.time());
  }

  /** Whether a tombstone with this record's key may have been delivered after the first copy. */
  boolean followsDeleteOf(RecordLocation first) {
    return deletes.anyBefore(claim, tombstone -> resets(tombstone, first))
        || (run.reading().isBlindTo(first) && batch.key(run, claim) != 0);
  }

  boolean hasDeletedKey() {
    return deletes.anyBefore(claim, tombstone -> true);
  }

  private boolean resets(RecordLocation tombstone, RecordLocation first) {
    if (!run.ordered) {
      return tombstone.reading() > first.reading();
    }
    // Two partitions have no order. Within one, the log or the readings may show it.
    return !first.origin().samePartition(tombstone.origin())
        || (first.offset() < tombstone.offset() && tombstone.offset() < offset())
        || tombstone.isAfter(first.reading(), first.offset());
  }
}
