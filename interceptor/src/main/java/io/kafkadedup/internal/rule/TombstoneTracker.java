package io.kafkadedup.internal.rule;

import com.dynatrace.hash4j.hashing.Hashing;
import io.kafkadedup.internal.Fingerprint;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;

/**
 * One consumer's tombstones. Each is stored like an id, as a note under its key that holds its
 * position. A note that could not be stored waits here, and counts all the same.
 */
final class TombstoneTracker {
  private static final int MAX_PENDING = 50_000;

  private final Map<Fingerprint, RecordLocation> pending = new LinkedHashMap<>();
  private final Map<Integer, RecordLocation> pendingByClaim = new HashMap<>();
  private final Map<Integer, Integer> lookupByClaim = new HashMap<>();
  private final ClaimList extraEntries;
  private final ExpiryPolicy expiryPolicy;

  /** A note must outlive every claim that came before it. */
  TombstoneTracker(ClaimList extraEntries, long maxTtlMs) {
    this.extraEntries = extraEntries;
    this.expiryPolicy = new ExpiryPolicy(maxTtlMs, 0, ExpiryPolicy.NO_WINDOW);
  }

  void clear() {
    pendingByClaim.clear();
    lookupByClaim.clear();
  }

  /** Takes in a run's tombstones and, if it asks, looks up the key of each refused record. */
  void processBatch(
      ClaimBatch batch,
      PartitionClaims partitionClaims,
      PartitionEpoch partitionEpoch,
      boolean lookUpKeys) {
    int next = 0;
    for (int i = partitionClaims.firstClaim; lookUpKeys && i < partitionClaims.endClaim; i++) {
      long key = batch.claims.firstCopy(i) == null ? 0 : batch.recordKeyHash(partitionClaims, i);
      if (key != 0) {
        next = addPendingBelow(partitionClaims, partitionEpoch, next, batch.claims.offset(i));
        Fingerprint id = entryId(partitionClaims, key);
        if (pending.containsKey(id)) {
          pendingByClaim.put(i, pending.get(id));
        }
        lookupByClaim.put(
            i, extraEntries.add(id, batch.claims.location(i), ClaimList.GET, expiryPolicy));
      }
    }
    addPendingBelow(partitionClaims, partitionEpoch, next, Long.MAX_VALUE);
  }

  private int addPendingBelow(
      PartitionClaims partitionClaims, PartitionEpoch partitionEpoch, int from, long belowOffset) {
    int next = from;
    for (;
        next < partitionClaims.tombstones.size()
            && partitionClaims.tombstones.get(next).offset < belowOffset;
        next++) {
      PartitionClaims.Tombstone tombstone = partitionClaims.tombstones.get(next);
      pending.put(
          entryId(partitionClaims, tombstone.keyHash),
          new RecordLocation(partitionEpoch, tombstone.offset, RecordLocation.NO_TIMESTAMP));
    }
    return next;
  }

  /** Comes after the questions, which must not find the tombstones that follow their records. */
  void queuePendingWrites() {
    pending.forEach(
        (id, tombstone) -> extraEntries.add(id, tombstone, ClaimList.PUT_IF_NEWER, expiryPolicy));
  }

  /** The store has the notes. */
  void onStored() {
    pending.clear();
  }

  /** Gives up the waiting notes if they are too many, and returns whether it did. */
  boolean discardIfOverflowing() {
    boolean full = pending.size() > MAX_PENDING;
    if (full) {
      pending.clear();
    }
    return full;
  }

  /** Tests the latest tombstones with a claim's key, as they were when its record came. */
  boolean anyBefore(int claim, Predicate<RecordLocation> test) {
    Integer lookup = lookupByClaim.isEmpty() ? null : lookupByClaim.get(claim);
    if (lookup == null) {
      return false;
    }
    RecordLocation stored = extraEntries.firstCopy(lookup);
    RecordLocation unstored = pendingByClaim.get(claim);
    return (stored != null && test.test(stored)) || (unstored != null && test.test(unstored));
  }

  /** A stored format: see docs/stored-format.md. */
  private static Fingerprint entryId(PartitionClaims partitionClaims, long key) {
    // A source's partitions are not Kafka's, so its keys are those of the whole topic.
    String within =
        partitionClaims.state == null ? partitionClaims.topic : partitionClaims.state.name;
    return ClaimList.truncate(Hashing.xxh3_128().hashStream().putLong(key).putChars(within).get());
  }
}
