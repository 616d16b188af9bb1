package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.rule.ClaimList;

/**
 * The first copies of a {@link LocalStore}, which calls it under a lock. The oldest leave first.
 */
public interface IdTable {

  /** Told of each id that is pushed out before it expires. */
  interface EvictionListener {
    void onEvicted(long ageMs);
  }

  /** Raises the most ids held to at least this, or throws if the memory is not there. */
  void ensureCapacity(long maxIds, boolean defaultSize);

  /** Holds no more ids than fit in so much memory, whatever is allowed, and frees the rest. */
  void shrinkTo(long bytes, long now, EvictionListener evictions);

  /** The memory that it holds. */
  long sizeInBytes();

  void claim(ClaimList claims, long now, EvictionListener evictions);

  /** Removes a bounded number of expired ids, and returns whether some are left. */
  boolean removeExpired(long now);

  long size();

  /**
   * Called when the last consumer has left. {@link #ensureCapacity} comes before any further claim.
   */
  default void onLastClose() {}

  /** Called when nobody will use the table again. */
  default void discard() {}
}
