package io.kafkadedup.internal.rule;

import com.dynatrace.hash4j.hashing.HashValue128;
import com.dynatrace.hash4j.hashing.Hashing;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;

/**
 * One consumer's tombstones. Each is stored like an id, as a note under its key that holds its
 * position. A note that could not be stored waits here, and counts all the same.
 */
final class TombstoneTracker {
  private static final int MOST_WAITING = 50_000;

  private final Map<HashValue128, RecordLocation> waiting = new LinkedHashMap<>();
  private final Map<Integer, RecordLocation> waitingByClaim = new HashMap<>();
  private final Map<Integer, Integer> questionByClaim = new HashMap<>();
  private final ClaimList notes;
  private final ExpiryPolicy lifetime;

  /** A note must outlive every claim that came before it. */
  TombstoneTracker(ClaimList notes, long longestTtlMillis) {
    this.notes = notes;
    this.lifetime = new ExpiryPolicy(longestTtlMillis, 0, ExpiryPolicy.NO_WINDOW);
  }

  void clear() {
    waitingByClaim.clear();
    questionByClaim.clear();
  }

  /** Takes in a run's tombstones and, if it asks, looks up the key of each refused record. */
  void read(ClaimBatch batch, PartitionClaims run, PartitionEpoch origin, boolean asks) {
    int next = 0;
    for (int i = run.firstClaim; asks && i < run.endClaim; i++) {
      long key = batch.claims.holder(i) == null ? 0 : batch.key(run, i);
      if (key != 0) {
        next = takeIn(run, origin, next, batch.claims.offset(i));
        HashValue128 id = noteId(run, key);
        if (waiting.containsKey(id)) {
          waitingByClaim.put(i, waiting.get(id));
        }
        questionByClaim.put(i, notes.add(id, batch.claims.position(i), ClaimList.LOOK, lifetime));
      }
    }
    takeIn(run, origin, next, Long.MAX_VALUE);
  }

  private int takeIn(PartitionClaims run, PartitionEpoch origin, int from, long belowOffset) {
    int next = from;
    for (; next < run.tombstones.size() && run.tombstones.get(next).offset < belowOffset; next++) {
      PartitionClaims.Tombstone tombstone = run.tombstones.get(next);
      waiting.put(
          noteId(run, tombstone.key),
          new RecordLocation(origin, tombstone.offset, RecordLocation.NO_TIME));
    }
    return next;
  }

  /** Comes after the questions, which must not find the tombstones that follow their records. */
  void addWaiting() {
    waiting.forEach((id, tombstone) -> notes.add(id, tombstone, ClaimList.RAISE, lifetime));
  }

  /** The store has the notes. */
  void stored() {
    waiting.clear();
  }

  /** Gives up the waiting notes if they are too many, and returns whether it did. */
  boolean overflows() {
    boolean full = waiting.size() > MOST_WAITING;
    if (full) {
      waiting.clear();
    }
    return full;
  }

  /** Tests the latest tombstones with a claim's key, as they were when its record came. */
  boolean anyBefore(int claim, Predicate<RecordLocation> test) {
    Integer question = questionByClaim.isEmpty() ? null : questionByClaim.get(claim);
    if (question == null) {
      return false;
    }
    RecordLocation stored = notes.holder(question);
    RecordLocation unstored = waitingByClaim.get(claim);
    return (stored != null && test.test(stored)) || (unstored != null && test.test(unstored));
  }

  /** A stored format: see docs/stored-format.md. */
  private static HashValue128 noteId(PartitionClaims run, long key) {
    // A source's partitions are not Kafka's, so its keys are those of the whole topic.
    String within = run.track == null ? run.topic : run.track.name;
    return Hashing.xxh3_128().hashStream().putLong(key).putChars(within).get();
  }
}
