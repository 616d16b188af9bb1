package io.kafkadedup.internal.rule;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Records that each ask to be the first copy of their id, and a store's answers. It is held in
 * columns and used again for every poll, so that a claim allocates nothing.
 */
public final class Claims {
  private int size;
  private long[] highs = new long[16];
  private int[] lows = new int[16];
  private long[] offsets = new long[16];
  private long[] holderOffsets = new long[16];
  private Lifetime[] lifetimes = new Lifetime[16];
  private Origin[] origins = new Origin[16];
  private @Nullable Position[] replaced = new Position[16];
  private @Nullable Origin[] holders = new Origin[16];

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

  public Origin origin(int claim) {
    return origins[claim];
  }

  public long offset(int claim) {
    return offsets[claim];
  }

  public Lifetime lifetime(int claim) {
    return lifetimes[claim];
  }

  /** The first copy that this claim takes over from, if any. */
  public @Nullable Position replaced(int claim) {
    return replaced[claim];
  }

  /** Whether the claim takes over from exactly this first copy. */
  public boolean replaces(int claim, Origin origin, long offset) {
    Position old = replaced[claim];
    return old != null && old.offset() == offset && old.origin().equals(origin);
  }

  /** Answers that the id has this first copy, and keeps it. */
  public void refuse(int claim, Origin origin, long offset) {
    holders[claim] = origin;
    holderOffsets[claim] = offset;
  }

  /** Null if the claim was granted. */
  @Nullable Origin holder(int claim) {
    return holders[claim];
  }

  long holderOffset(int claim) {
    return holderOffsets[claim];
  }

  Position first(int claim) {
    return new Position(requireNonNull(holders[claim]), holderOffsets[claim]);
  }

  int add(long high, int low, long offset, Lifetime lifetime) {
    if (size == highs.length) {
      grow();
    }
    highs[size] = high;
    lows[size] = low;
    offsets[size] = offset;
    lifetimes[size] = lifetime;
    return size++;
  }

  /** Adds one of another list's claims, as a take-over. */
  int addTakeOver(Claims from, int claim, Position old) {
    int added = add(from.high(claim), from.low(claim), from.offset(claim), from.lifetime(claim));
    origins[added] = from.origin(claim);
    replaced[added] = old;
    return added;
  }

  void setOrigin(int from, int to, Origin origin) {
    Arrays.fill(origins, from, to, origin);
  }

  void clearAnswers() {
    Arrays.fill(holders, 0, size, null);
  }

  void clear() {
    Arrays.fill(replaced, 0, size, null);
    size = 0;
  }

  private void grow() {
    int capacity = size * 2;
    lows = Arrays.copyOf(lows, capacity);
    offsets = Arrays.copyOf(offsets, capacity);
    holderOffsets = Arrays.copyOf(holderOffsets, capacity);
    lifetimes = Arrays.copyOf(lifetimes, capacity);
    origins = Arrays.copyOf(origins, capacity);
    replaced = Arrays.copyOf(replaced, capacity);
    holders = Arrays.copyOf(holders, capacity);
    // Last, because its length says that all of them have grown.
    highs = Arrays.copyOf(highs, capacity);
  }
}
