package io.kafkadedup.internal.report;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.cache.LocalCacheStats;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * Adds up the sizes of the local caches that are reported under one name. A cache that several
 * consumers have added counts once. Private caches have no namespace, and so all share a name.
 */
public final class CacheSizeSum {
  /** Weak, so that the cache of a user that was never closed can still be garbage collected. */
  @GuardedBy("this")
  private final Map<LocalCacheStats, Integer> uses = new WeakHashMap<>();

  public synchronized void add(LocalCacheStats cache) {
    uses.merge(cache, 1, Integer::sum);
  }

  public synchronized void remove(LocalCacheStats cache) {
    uses.computeIfPresent(cache, (key, count) -> count == 1 ? null : count - 1);
  }

  public synchronized boolean isEmpty() {
    return uses.isEmpty();
  }

  public long size() {
    return caches().stream().mapToLong(LocalCacheStats::size).sum();
  }

  private synchronized List<LocalCacheStats> caches() {
    return new ArrayList<>(uses.keySet());
  }
}
