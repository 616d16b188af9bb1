package io.kafkadedup.internal.cache;

import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.Swap;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;

/** Adapts the user's own {@link IdCache}, which is promised calls from one thread at a time. */
public final class CustomCacheAdapter implements ByteCache {
  /** Fair, so that busy callers of the API cannot delay a renewal until its lease has ended. */
  private final ReentrantLock lock = new ReentrantLock(true);

  private final IdCache cache;

  public CustomCacheAdapter(IdCache cache) {
    this.cache = cache;
  }

  @Override
  public void swap(List<? extends Swap> swaps, long startNanos) {
    lock.lock();
    try {
      cache.swap(Collections.unmodifiableList(swaps));
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void close() {
    cache.close();
  }
}
