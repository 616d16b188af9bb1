package io.kafkadedup.internal.cache;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.RateLimiter;
import io.kafkadedup.internal.event.DedupListener;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Counts the ids that a full local cache has evicted before they expired. All consumers of the
 * cache share it, so that each eviction is reported once, and not once for each consumer.
 */
public final class EvictionTracker {
  @GuardedBy("this")
  private final RateLimiter warningLimiter = new RateLimiter(1, Duration.ofMinutes(5));

  private final AtomicLong total = new AtomicLong();
  private final AtomicLong unreported = new AtomicLong();
  private volatile long lastAgeMs;

  /** Records some evictions, the last of which had been in the cache for {@code ageMs}. */
  public void record(long count, long ageMs) {
    lastAgeMs = ageMs;
    total.addAndGet(count);
    unreported.addAndGet(count);
  }

  public long total() {
    return total.get();
  }

  /** How long the last evicted id had been in the cache: the ttl that it really provides. */
  public long lastAgeMs() {
    return lastAgeMs;
  }

  /** Whether to log a warning about evictions now. Once in five minutes, one caller gets true. */
  public synchronized boolean tryAcquireWarning(long now) {
    return warningLimiter.tryAcquire(now);
  }

  /** Tells the listener of the evictions that no listener has been told of. */
  public void drainTo(DedupListener listener) {
    long count = unreported.get() == 0 ? 0 : unreported.getAndSet(0);
    if (count > 0) {
      listener.onEvicted(count);
    }
  }
}
