package io.kafkadedup.internal.rule;

import com.dynatrace.hash4j.hashing.HashValue128;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Records that each ask to be the first copy of their id, and a store's answers. It is held in
 * columns and used again for every poll, so that a claim allocates nothing.
 */
public final class ClaimList {
  static final byte CLAIM = 0;
  static final byte LOOK = 1;
  static final byte RENEW = 2;

  /** Replaces any entry with an earlier reading and offset. */
  static final byte RAISE = 3;

  private int size;
  private boolean anyReplaces;
  private long[] highs = new long[16];
  private int[] lows = new int[16];
  private long[] offsets = new long[16];
  private long[] times = new long[16];
  private byte[] kinds = new byte[16];
  private ExpiryPolicy[] lifetimes = new ExpiryPolicy[16];
  private PartitionEpoch[] origins = new PartitionEpoch[16];
  private @Nullable RecordLocation[] replaced = new RecordLocation[16];
  private @Nullable RecordLocation[] holders = new RecordLocation[16];

  public int size() {
    return size;
  }

  /** The upper 64 bits of the fingerprint. */
  public long high(int claim) {
    return highs[claim];
  }

  /** The lower 32 bits of the fingerprint. */
  public int low(int claim) {
    return lows[claim];
  }

  public PartitionEpoch origin(int claim) {
    return origins[claim];
  }

  public long offset(int claim) {
    return offsets[claim];
  }

  /** To be stored as it is: see {@link RecordLocation#time}. */
  public long time(int claim) {
    return times[claim];
  }

  public ExpiryPolicy lifetime(int claim) {
    return lifetimes[claim];
  }

  /** Whether the claim only asks for the first copy, and stores nothing. */
  public boolean looks(int claim) {
    return kinds[claim] == LOOK;
  }

  /** Whether a first copy claims itself afresh. It keeps its expiry, if the store can do that. */
  public boolean renews(int claim) {
    return kinds[claim] == RENEW;
  }

  /** The first copy that this claim expects to take over from, if any. */
  public @Nullable RecordLocation replaced(int claim) {
    return replaced[claim];
  }

  /** Whether the claim takes the place of this first copy. */
  public boolean replaces(int claim, PartitionEpoch origin, long offset) {
    if (kinds[claim] == RAISE) {
      return position(claim).isAfter(origin.reading(), offset);
    }
    RecordLocation old = replaced[claim];
    return old != null && old.offset() == offset && old.origin().equals(origin);
  }

  /** Answers that the id has this first copy, and keeps it. */
  public void refuse(int claim, RecordLocation first) {
    holders[claim] = first;
  }

  /** After an exchange, whether the claim was written. */
  public boolean stored(int claim) {
    return holders[claim] == null && !looks(claim);
  }

  /** Null if the id had no first copy, or the claim took its place. */
  @Nullable RecordLocation holder(int claim) {
    return holders[claim];
  }

  RecordLocation position(int claim) {
    return new RecordLocation(origins[claim], offsets[claim], times[claim]);
  }

  int add(long high, int low, long offset, long time, ExpiryPolicy lifetime) {
    if (size == highs.length) {
      grow();
    }
    highs[size] = high;
    lows[size] = low;
    offsets[size] = offset;
    times[size] = time;
    if (!lifetime.equals(lifetimes[size])) {
      // It is usually there from the last poll, and storing a reference costs a write barrier.
      lifetimes[size] = lifetime;
    }
    return size++;
  }

  /** Adds an entry that is no record's own claim, and returns its number. */
  int add(HashValue128 id, RecordLocation position, byte kind, ExpiryPolicy lifetime) {
    int added =
        add(id.getMostSignificantBits(), (int) id.getLeastSignificantBits(), 0, 0, lifetime);
    set(added, position, kind);
    return added;
  }

  HashValue128 id(int claim) {
    return new HashValue128(highs[claim], lows[claim]);
  }

  void set(int claim, RecordLocation position, byte kind) {
    origins[claim] = position.origin();
    offsets[claim] = position.offset();
    times[claim] = position.time();
    kinds[claim] = kind;
  }

  void setReplaced(int claim, @Nullable RecordLocation old) {
    replaced[claim] = old;
    anyReplaces = true;
  }

  void setLifetime(int claim, ExpiryPolicy lifetime) {
    lifetimes[claim] = lifetime;
  }

  void onlyLook(int claim) {
    kinds[claim] = LOOK;
  }

  void setOrigin(int from, int to, PartitionEpoch origin) {
    Arrays.fill(origins, from, to, origin);
  }

  void clearAnswers() {
    Arrays.fill(holders, 0, size, null);
  }

  void clear() {
    if (anyReplaces) {
      Arrays.fill(replaced, 0, size, null);
      anyReplaces = false;
    }
    Arrays.fill(kinds, 0, size, CLAIM);
    size = 0;
  }

  private void grow() {
    int capacity = size * 2;
    lows = Arrays.copyOf(lows, capacity);
    offsets = Arrays.copyOf(offsets, capacity);
    times = Arrays.copyOf(times, capacity);
    kinds = Arrays.copyOf(kinds, capacity);
    lifetimes = Arrays.copyOf(lifetimes, capacity);
    origins = Arrays.copyOf(origins, capacity);
    replaced = Arrays.copyOf(replaced, capacity);
    holders = Arrays.copyOf(holders, capacity);
    // Last, because its length says that all of them have grown.
    highs = Arrays.copyOf(highs, capacity);
  }
}
