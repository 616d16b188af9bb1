package io.kafkadedup.internal.guard;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.once.BatchLeaseClient;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a row from staying deleted. A producer writes insert, tombstone, insert for a key, and
 * sends the last two again. The tombstone has a new position, so it runs again, and the insert
 * after it must too. So each key's latest tombstone is stored, and a done id runs once more if one
 * has followed it. The same holds for a tombstone that is redelivered before it was done. For one
 * thread at a time.
 */
final class TombstoneTracker {
  private static final int MAX_UNSTORED = 50_000;

  /**
   * Those that the cache may lack. They count as if they were stored, and go with the next call.
   */
  private final Map<Fingerprint, byte[]> unstored = new LinkedHashMap<>();

  private final RecordIdentifier identifier;
  private final BatchLeaseClient client;
  private final long ttlMs;

  TombstoneTracker(RecordIdentifier identifier, BatchLeaseClient client, long ttlMs) {
    this.identifier = identifier;
    this.client = client;
    this.ttlMs = ttlMs;
  }

  private @Nullable Fingerprint entryIdOfTombstone(GuardedRecord each) {
    return each.record.value() == null && each.topic != null
        ? identifier.tombstoneEntryId(each.record)
        : null;
  }

  /** Stores the tombstones that the listener is about to get. */
  void store(List<GuardedRecord> records, long now) {
    for (int i = 0; i < records.size(); i++) {
      GuardedRecord each = records.get(i);
      Fingerprint entryId = each.runs() ? entryIdOfTombstone(each) : null;
      if (entryId != null) {
        unstored.put(entryId, new HandledAt(each.record, now).encode(false));
        if (unstored.size() > MAX_UNSTORED) {
          unstored.remove(unstored.keySet().iterator().next());
        }
      }
    }
    if (!unstored.isEmpty()
        && client.putAll(List.copyOf(unstored.keySet()), List.copyOf(unstored.values()), ttlMs)) {
      unstored.clear();
    }
  }

  /**
   * Returns those of a call's records that come after a tombstone of their key in that call.
   *
   * @param skipped those among them that will not run
   */
  Set<GuardedRecord> followingTombstoneIn(List<GuardedRecord> records, Set<GuardedRecord> skipped) {
    Set<Fingerprint> deletedKeys = new HashSet<>();
    Set<GuardedRecord> following = new HashSet<>();
    for (GuardedRecord each : records) {
      if (!deletedKeys.isEmpty()
          && deletedKeys.contains(identifier.tombstoneEntryId(each.record))) {
        following.add(each);
      }
      Fingerprint entryId =
          each.runs() && !skipped.contains(each) ? entryIdOfTombstone(each) : null;
      if (entryId != null) {
        deletedKeys.add(entryId);
      }
    }
    return following;
  }

  /**
   * Of some records whose ids are done, returns those that must run again for an earlier call's
   * tombstone. If the cache does not answer, that is all with a key.
   *
   * @param firstCopies for each record, where its id was handled, or null if that is not known
   */
  Set<GuardedRecord> followingStoredTombstone(Map<GuardedRecord, @Nullable HandledAt> firstCopies) {
    List<GuardedRecord> keyed = new ArrayList<>();
    List<Fingerprint> entryIds = new ArrayList<>();
    firstCopies.forEach(
        (each, first) -> {
          Fingerprint entryId = identifier.tombstoneEntryId(each.record);
          if (entryId != null) {
            keyed.add(each);
            entryIds.add(entryId);
          }
        });
    List<byte[]> stored = client.getAll(entryIds);
    if (stored == null) {
      return new HashSet<>(keyed);
    }
    Set<GuardedRecord> following = new HashSet<>();
    for (int i = 0; i < keyed.size(); i++) {
      GuardedRecord each = keyed.get(i);
      byte[] value = unstored.getOrDefault(entryIds.get(i), requireNonNull(stored.get(i)));
      if (value.length > 0 && mustRunAgain(each, firstCopies.get(each), value)) {
        following.add(each);
      }
    }
    return following;
  }

  private static boolean mustRunAgain(GuardedRecord each, @Nullable HandledAt first, byte[] entry) {
    HandledAt tombstone = HandledAt.decode(entry, each.record.topic());
    if (tombstone == null || first == null) {
      return true;
    }
    // The first copy is being redelivered, and so is the tombstone that follows it, which is done
    // and will be skipped. Skip this record too, or it would bring back a deleted row.
    boolean precedesTombstone = first.isAt(each.record) && tombstone.isAtOrAfter(each.record);
    return !precedesTombstone && tombstone.mayFollow(first);
  }
}
