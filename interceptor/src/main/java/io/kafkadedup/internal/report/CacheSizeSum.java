package io.kafkadedup.internal.report;

import io.kafkadedup.internal.cache.LocalCacheStats;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * The local caches that are reported under one name: a namespace's one, added by each of its
 * consumers, or all the private ones.
 */
public final class CacheSizeSum {
  /** Weak, so that reporting does not keep the ids of a user that was dropped without a close. */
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
