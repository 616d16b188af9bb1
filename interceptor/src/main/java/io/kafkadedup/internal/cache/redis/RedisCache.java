package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.TimedCache;
import io.kafkadedup.spi.Swap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One user's handle on a shared {@link RedisConnectionManager}. */
final class RedisCache implements TimedCache {
  private final RedisConnectionManager manager;
  private @Nullable Deadline work;
  private boolean closed;

  private RedisCache(RedisConnectionManager manager) {
    this.manager = manager;
  }

  static TimedCache open(RedisConfig config) {
    return new RedisCache(RedisConnectionManager.acquire(config));
  }

  @Override
  public void startWork() {
    work = new Deadline(manager.config.timeout);
  }

  @Override
  public void swap(List<Swap> swaps) {
    if (closed) {
      throw new CacheFailure("closed", "The connection to Redis has been closed", null);
    } else if (Thread.currentThread().isInterrupted()) {
      throw RedisErrors.interrupted();
    }
    manager.swap(swaps, work == null ? new Deadline(manager.config.timeout) : work);
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      manager.release();
    }
  }
}
