package io.kafkadedup.internal.once;

import io.kafkadedup.internal.cache.TimedCache;
import io.kafkadedup.internal.cache.redis.Redis;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.Swap;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;

/** Opens the cache that {@code cache.method} names, for use by many threads. */
final class Caches {
  private Caches() {}

  static IdCache open(DedupSettings settings, LongSupplier clock) {
    switch (settings.cache().method()) {
      case IN_MEMORY:
        return LeaseCacheRegistry.open(settings, clock);
      case REDIS:
        return new RedisHandles(settings);
      default:
        return new InTurns(settings.newCustomCache());
    }
  }

  /** As many handles as there have been threads at once. They share a connection. */
  private static final class RedisHandles implements IdCache {
    private final Deque<TimedCache> idle = new ConcurrentLinkedDeque<>();
    private final DedupSettings settings;

    RedisHandles(DedupSettings settings) {
      this.settings = settings;
      idle.push(Redis.open(settings));
    }

    @Override
    public void swap(List<Swap> swaps) {
      TimedCache handle = idle.poll();
      if (handle == null) {
        handle = Redis.open(settings);
      }
      try {
        handle.startWork();
        handle.swap(swaps);
      } finally {
        idle.push(handle);
      }
    }

    @Override
    public void close() {
      idle.forEach(IdCache::close);
    }
  }

  /** A user's cache is promised one thread at a time. */
  private static final class InTurns implements IdCache {
    /** Fair, so that busy callers cannot keep a renewal waiting until its lease has ended. */
    private final ReentrantLock lock = new ReentrantLock(true);

    private final IdCache cache;

    InTurns(IdCache cache) {
      this.cache = cache;
    }

    @Override
    public void swap(List<Swap> swaps) {
      lock.lock();
      try {
        cache.swap(swaps);
      } finally {
        lock.unlock();
      }
    }

    @Override
    public void close() {
      cache.close();
    }
  }
}
