package io.kafkadedup.internal.cache;

import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.Swap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A cache of bytes with compare-and-set: Redis, the user's {@link IdCache}, or the API's in-memory
 * cache. It is the public {@code IdCache} with a time-out and statistics. Thread-safe.
 */
public interface ByteCache extends AutoCloseable {
  /**
   * Applies the swaps as {@link IdCache#swap} describes.
   *
   * @param startNanos the {@link System#nanoTime} from which the cache's time-out counts, if it has
   *     one. The calls of one poll pass the same value, and so share the time-out. A retry starts a
   *     new one.
   */
  void swap(List<? extends Swap> swaps, long startNanos);

  /** Null unless the entries are in this JVM. */
  default @Nullable LocalCacheStats stats() {
    return null;
  }

  @Override
  void close();
}
