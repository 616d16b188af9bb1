package io.kafkadedup.internal.once;

import io.kafkadedup.internal.SharedRegistry;
import io.kafkadedup.internal.SharedRegistry.Lifecycle;
import io.kafkadedup.internal.SharedRegistry.SharedReference;
import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.cache.MemoryBudget;
import io.kafkadedup.internal.config.CacheSettings;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.spi.Swap;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * The in-memory caches of the {@code Deduplicator} API, one for each namespace. A cache outlives
 * its last user until its ids have expired, or other caches need the memory.
 */
public final class LeaseCacheRegistry {
  private static final Lifecycle<InMemoryLeaseCache> LIFECYCLE =
      new Lifecycle<>() {
        @Override
        public void onIdle(InMemoryLeaseCache cache) {
          cache.budget.onLastClose();
        }

        @Override
        public boolean lingers(InMemoryLeaseCache cache) {
          return !cache.isEmpty() && !cache.budget.wasEmptied();
        }

        @Override
        public void onRemove(InMemoryLeaseCache cache) {
          cache.budget.remove();
        }
      };

  private final SharedRegistry<String, InMemoryLeaseCache> byNamespace =
      new SharedRegistry<>(LIFECYCLE, Integer.MAX_VALUE);
  private final MemoryBudget budget;

  public LeaseCacheRegistry(MemoryBudget budget) {
    this.budget = budget;
  }

  public ByteCache open(DedupSettings settings, LongSupplier clock) {
    String namespace = settings.namespace();
    // Without a namespace the cache is private. It gets a registry of its own, so that it can be
    // garbage collected even if its Deduplicator is never closed.
    SharedRegistry<String, InMemoryLeaseCache> registry =
        namespace == null ? new SharedRegistry<>(LIFECYCLE, 0) : byNamespace;
    byNamespace.removeExpired();
    SharedReference<InMemoryLeaseCache> reference =
        registry.acquire(
            String.valueOf(namespace),
            () -> new InMemoryLeaseCache(CacheSettings.SHARED_BUDGET_BYTES, budget, clock));
    InMemoryLeaseCache cache = reference.get();
    cache.ensureCapacity(settings.cache().maxIds(InMemoryLeaseCache.BYTES_PER_ID));
    cache.budget.onOpen(settings.cache().hasDefaultSize());
    return new ByteCache() {
      @Override
      public void swap(List<? extends Swap> swaps, long startNanos) {
        swaps.forEach(cache::swap);
        cache.budget.reportSize();
      }

      @Override
      public LocalCacheStats stats() {
        return cache;
      }

      @Override
      public void close() {
        reference.release();
        byNamespace.removeExpired();
      }
    };
  }
}
