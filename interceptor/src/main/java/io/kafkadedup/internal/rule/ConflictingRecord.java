package io.kafkadedup.internal.rule;

import org.jspecify.annotations.Nullable;

/** A record whose id is already stored, with what was looked up for the {@link DuplicatePolicy}. */
final class ConflictingRecord {
  /** The record's position, under the current read epoch. */
  final RecordLocation location;

  final ExpiryPolicy expiryPolicy;

  /** False if the record has no key, or if no key can have been reset since the first copy. */
  final boolean keyMatters;

  /** The latest tombstone with the record's key that was read before it. */
  final @Nullable RecordLocation tombstone;

  /** The latest copy with the record's key that was delivered before it. */
  final @Nullable RecordLocation passedCopy;

  /** Whether the epoch that delivered the first copy went on to commit it. */
  final boolean isFirstCopyDone;

  ConflictingRecord(
      RecordLocation location,
      ExpiryPolicy expiryPolicy,
      boolean keyMatters,
      @Nullable RecordLocation tombstone,
      @Nullable RecordLocation passedCopy,
      boolean isFirstCopyDone) {
    this.location = location;
    this.expiryPolicy = expiryPolicy;
    this.keyMatters = keyMatters;
    this.tombstone = tombstone;
    this.passedCopy = passedCopy;
    this.isFirstCopyDone = isFirstCopyDone;
  }

  boolean isOnOtherClusterThan(RecordLocation first) {
    return first.partitionEpoch().cluster() != location.partitionEpoch().cluster();
  }

  boolean isOutsideWindowOf(RecordLocation first) {
    return expiryPolicy.isOutsideWindow(location.timestamp(), first.timestamp());
  }

  boolean isAt(RecordLocation first) {
    return first.isAt(location.partitionEpoch(), location.offset());
  }
}
