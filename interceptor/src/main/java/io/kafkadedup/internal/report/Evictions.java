package io.kafkadedup.internal.report;

import io.kafkadedup.internal.cache.LocalCacheStats;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** Hands each of a cache's evictions to one of the consumers that share it. */
final class Evictions {
  private static final Map<LocalCacheStats, AtomicLong> TAKEN = new WeakHashMap<>();

  private final LocalCacheStats cache;
  private final AtomicLong taken;

  Evictions(LocalCacheStats cache) {
    this.cache = cache;
    synchronized (TAKEN) {
      taken = TAKEN.computeIfAbsent(cache, key -> new AtomicLong());
    }
  }

  /** The number that nobody has taken yet. */
  long takeNew() {
    long total = cache.evictions();
    return total <= taken.get() ? 0 : Math.max(0, total - taken.getAndAccumulate(total, Math::max));
  }
}
