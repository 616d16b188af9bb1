package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.event.DedupListener;

/** What logs and metrics show of a cache in this JVM. Its consumers all get the same object. */
public interface LocalCacheStats {
  /** The number of ids that it holds and that have not expired. */
  long size();

  EvictionTracker evictions();

  /** Tells the listener what the cache has done since any of its consumers last called this. */
  default void drainEvents(DedupListener listener) {
    evictions().drainTo(listener);
  }
}
