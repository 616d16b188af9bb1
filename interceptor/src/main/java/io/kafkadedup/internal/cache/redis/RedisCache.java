package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.SharedRegistry.SharedReference;
import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.spi.Swap;
import java.util.List;

/** {@code cache.method=redis}: one user's handle on a shared {@link RedisConnectionManager}. */
final class RedisCache implements ByteCache {
  final RedisConnectionManager manager;
  private final SharedReference<RedisConnectionManager> reference;
  private volatile boolean closed;

  RedisCache(SharedReference<RedisConnectionManager> reference) {
    this.reference = reference;
    this.manager = reference.get();
  }

  @Override
  public void swap(List<? extends Swap> swaps, long startNanos) {
    if (closed) {
      throw new CacheFailure("closed", "The connection to Redis has been closed", null);
    } else if (Thread.currentThread().isInterrupted()) {
      throw RedisErrors.interrupted();
    }
    manager.swap(swaps, new Deadline(manager.config.timeout, startNanos));
  }

  @Override
  public void close() {
    closed = true;
    if (reference.release()) {
      manager.shutDown();
    }
  }
}
