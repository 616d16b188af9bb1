package io.kafkadedup.internal.once;

import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.cache.MemoryBudget;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.Swap;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The API's local caches in this JVM, by namespace. One outlives its last user until its ids have
 * expired; the next to open or close a cache sees to that.
 */
final class LeaseCacheRegistry {
  private static final Map<String, Shared> CACHES = new HashMap<>();

  private LeaseCacheRegistry() {}

  static synchronized IdCache open(DedupSettings settings, LongSupplier clock) {
    dropUnused();
    String namespace = settings.namespace();
    Shared shared =
        namespace == null
            ? new Shared("", clock)
            : CACHES.computeIfAbsent(namespace, name -> new Shared(name, clock));
    shared.cache.allow(settings.cache().maxIds(InMemoryLeaseCache.BYTES_PER_ID));
    shared.budget.open(settings.cache().hasDefaultSize());
    shared.users++;
    return shared;
  }

  /** The state of a cache, if it is one of these. */
  static @Nullable LocalCacheStats stateOf(IdCache cache) {
    return cache instanceof Shared ? ((Shared) cache).cache : null;
  }

  private static synchronized void release(Shared shared) {
    if (--shared.users == 0) {
      shared.budget.close();
      if (!CACHES.containsValue(shared)) {
        shared.budget.leave();
      }
    }
    dropUnused();
  }

  private static void dropUnused() {
    for (Iterator<Shared> all = CACHES.values().iterator(); all.hasNext(); ) {
      Shared shared = all.next();
      if (shared.users == 0 && (shared.cache.isEmpty() || shared.budget.isEmptied())) {
        shared.budget.leave();
        all.remove();
      }
    }
  }

  /** Each user closes it once. */
  private static final class Shared implements IdCache {
    final InMemoryLeaseCache cache;
    final MemoryBudget budget;
    int users;

    Shared(String namespace, LongSupplier clock) {
      cache = new InMemoryLeaseCache(namespace, MemoryBudget.BYTES, clock);
      budget = new MemoryBudget(cache);
    }

    @Override
    public void swap(List<Swap> swaps) {
      swaps.forEach(cache::swap);
      budget.report();
    }

    @Override
    public void close() {
      release(this);
    }
  }
}
