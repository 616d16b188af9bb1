package io.kafkadedup.internal.rule;

import com.dynatrace.hash4j.hashing.Hashing;
import io.kafkadedup.internal.Fingerprint;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Stores one consumer's tombstones, and looks them up for records whose id is already stored.
 *
 * <p>A producer writes insert, tombstone, insert for a key, and then sends the last two again.
 * Tombstones are always delivered, so dropping the repeated insert would leave the row deleted.
 * Each tombstone is therefore stored like an id, as an entry under its record key that holds its
 * location. An entry that cannot be stored yet stays pending here, and counts as if it were stored.
 */
final class TombstoneTracker {
  private static final int MAX_PENDING = 50_000;

  private final Map<Fingerprint, RecordLocation> pending = new LinkedHashMap<>();
  private final Map<Integer, RecordLocation> pendingByClaim = new HashMap<>();
  private final Map<Integer, Integer> lookupByClaim = new HashMap<>();
  private final ClaimRequest extraEntries;
  private final ExpiryPolicy expiryPolicy;

  /** An entry must outlive every first copy before it, so it has the longest ttl of any topic. */
  TombstoneTracker(ClaimRequest extraEntries, long maxTtlMs) {
    this.extraEntries = extraEntries;
    this.expiryPolicy = new ExpiryPolicy(maxTtlMs, 0, ExpiryPolicy.NO_WINDOW);
  }

  void clear() {
    pendingByClaim.clear();
    lookupByClaim.clear();
  }

  /**
   * Adds a partition's tombstones to the pending ones. With {@code lookUpKeys}, also queues a
   * look-up of the record key of each refused claim.
   */
  void processBatch(
      PollClaims batch,
      PartitionClaims partitionClaims,
      PartitionReadEpoch partitionEpoch,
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
            i, extraEntries.add(id, batch.claims.location(i), ClaimRequest.GET, expiryPolicy));
      }
    }
    addPendingBelow(partitionClaims, partitionEpoch, next, Long.MAX_VALUE);
  }

  private int addPendingBelow(
      PartitionClaims partitionClaims,
      PartitionReadEpoch partitionEpoch,
      int from,
      long belowOffset) {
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

  /**
   * Queues the writes of the pending entries. Call it after the look-ups have been queued: a
   * record's look-up must not find a tombstone that comes after it in the same poll.
   */
  void queuePendingWrites() {
    pending.forEach(
        (id, tombstone) ->
            extraEntries.add(id, tombstone, ClaimRequest.PUT_IF_NEWER, expiryPolicy));
  }

  /** The pending entries have been stored. */
  void onStored() {
    pending.clear();
  }

  /**
   * Discards the pending entries if a long outage has made them too many. Returns whether it did.
   */
  boolean discardIfOverflowing() {
    boolean full = pending.size() > MAX_PENDING;
    if (full) {
      pending.clear();
    }
    return full;
  }

  /** Whether the latest tombstone that preceded a claim's record, with its key, passes the test. */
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
    // A source connector's partitions are not Kafka's, so its tombstones apply to the whole topic.
    String within =
        partitionClaims.state == null ? partitionClaims.topic : partitionClaims.state.name;
    return ClaimRequest.truncate(
        Hashing.xxh3_128().hashStream().putLong(key).putChars(within).get());
  }
}
