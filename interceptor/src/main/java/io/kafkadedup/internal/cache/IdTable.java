package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.rule.ClaimRequest;

/**
 * Holds the first copies of a {@link LocalStore}, by fingerprint. When it is full, the oldest are
 * evicted. It is not thread-safe: the store calls it under a lock.
 */
public interface IdTable {

  /** Is told of each id that is evicted before it expires. */
  interface EvictionListener {
    void onEvicted(long ageMs);
  }

  /** Raises the capacity to at least so many ids, or throws if the JVM lacks the memory. */
  void ensureCapacity(long maxIds, boolean defaultSize);

  /**
   * Limits the table to the ids that fit in so many bytes, whatever its capacity, and frees the
   * rest.
   */
  void shrinkTo(long bytes, long now, EvictionListener evictions);

  long sizeInBytes();

  void claim(ClaimRequest claims, long now, EvictionListener evictions);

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
