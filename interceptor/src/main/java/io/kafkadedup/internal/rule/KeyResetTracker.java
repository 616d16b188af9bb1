package io.kafkadedup.internal.rule;

import com.dynatrace.hash4j.hashing.HashStream128;
import com.dynatrace.hash4j.hashing.Hashing;
import io.kafkadedup.internal.Fingerprint;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Stores the resets of record keys, and looks them up for records whose id is already stored.
 *
 * <p>A producer writes insert, tombstone, insert for a key, and then sends the last two again.
 * Tombstones are always delivered, so dropping the repeated insert would leave the row deleted.
 * Likewise, if a copy of a row's first version passes, the copy of its second must pass too. So a
 * tombstone and a copy that passes <em>reset</em> their key. Each is stored like an id, as an entry
 * under its record key that holds its location. An entry that cannot be stored yet stays here, and
 * counts as if it were stored.
 */
final class KeyResetTracker {
  private static final int MAX_UNSTORED = 50_000;

  enum Cause {
    TOMBSTONE,
    PASSED_COPY
  }

  private static final class KeyReset {
    final ReadState state;
    final PartitionReadEpoch partition;
    final long offset;

    KeyReset(ReadState state, long offset) {
      this.state = state;
      this.partition = state.claimEpoch();
      this.offset = offset;
    }

    /** The epoch is taken now, because a reset that comes during an outage has none of its own. */
    RecordLocation location() {
      return new RecordLocation(
          partition.withEpoch(state.latestEpoch()), offset, RecordLocation.NO_TIMESTAMP);
    }
  }

  /** The resets that the store may lack. */
  private final Map<Fingerprint, KeyReset> unstored = new LinkedHashMap<>();

  /**
   * The resets that this poll's look-ups do not show: those that were unstored when it began, and
   * its own up to the record that is being decided.
   */
  private final Map<Fingerprint, KeyReset> recent = new HashMap<>();

  /** By the id of an entry, or of a first copy that is read again, the index of its look-up. */
  private final Map<Fingerprint, Integer> lookups = new HashMap<>();

  private final ClaimRequest entries;

  KeyResetTracker(ClaimRequest entries) {
    this.entries = entries;
  }

  /** Call it before a poll's tombstones are added, if its records are going to be decided. */
  void startPoll() {
    lookups.clear();
    recent.clear();
    recent.putAll(unstored);
  }

  void queueLookups(ReadState state, long keyHash, RecordLocation record) {
    for (Cause cause : Cause.values()) {
      lookups.computeIfAbsent(
          entryId(state, cause, keyHash),
          id -> entries.add(id, record, ClaimRequest.GET, ExpiryPolicy.FOR_READS));
    }
  }

  /** Reads a first copy again, in the same call as its key's resets. */
  void queueRecheck(Fingerprint id, RecordLocation first) {
    lookups.computeIfAbsent(
        id, absent -> entries.add(id, first, ClaimRequest.GET, ExpiryPolicy.FOR_READS));
  }

  /** Whether this very first copy was read again, and was gone. */
  boolean wasEvicted(Fingerprint id, RecordLocation first) {
    Integer recheck = lookups.get(id);
    return recheck != null
        && entries.firstCopy(recheck) == null
        && entries.location(recheck).isAt(first.partitionEpoch(), first.offset());
  }

  void addUnstored(ReadState state, Cause cause, long keyHash, long offset) {
    unstored.put(entryId(state, cause, keyHash), new KeyReset(state, offset));
  }

  /** Makes a reset count for the poll's later records. */
  void addRecent(ReadState state, Cause cause, long keyHash, long offset) {
    recent.put(entryId(state, cause, keyHash), new KeyReset(state, offset));
  }

  boolean hasRecent() {
    return !recent.isEmpty();
  }

  /** A key's latest reset before the record that is being decided. */
  @Nullable RecordLocation latest(ReadState state, Cause cause, long keyHash) {
    Fingerprint id = entryId(state, cause, keyHash);
    KeyReset reset = recent.get(id);
    Integer lookup = lookups.get(id);
    return reset != null ? reset.location() : lookup == null ? null : entries.firstCopy(lookup);
  }

  /**
   * Queues the writes of the unstored entries. They must come after the look-ups in the same call:
   * a record must not find a tombstone that follows it in the poll.
   */
  void queueWrites(ClaimRequest request) {
    if (unstored.isEmpty()) {
      return;
    }
    Map<ReadState, ExpiryPolicy> expiries = new HashMap<>();
    unstored.forEach(
        (id, reset) ->
            request.add(
                id,
                reset.location(),
                ClaimRequest.PUT_IF_NEWER,
                expiries.computeIfAbsent(reset.state, ReadState::entryExpiryPolicy)));
  }

  void onStored() {
    if (!unstored.isEmpty()) {
      unstored.values().forEach(reset -> reset.state.onResetsStored());
      unstored.clear();
    }
  }

  /** Discards the unstored entries if a long outage has made them too many. */
  void discardIfOverflowing() {
    if (unstored.size() > MAX_UNSTORED) {
      unstored.values().stream()
          .map(reset -> reset.state)
          .distinct()
          .forEach(ReadState::onResetsDiscarded);
      unstored.clear();
    }
  }

  /** A stored format: see docs/stored-format.md. */
  static Fingerprint entryId(ReadState state, Cause cause, long keyHash) {
    HashStream128 hash = Hashing.xxh3_128().hashStream();
    if (cause == Cause.PASSED_COPY) {
      hash.putByte((byte) 'P');
    }
    return ClaimRequest.truncate(hash.putLong(keyHash).putChars(state.resetScope()).get());
  }
}
