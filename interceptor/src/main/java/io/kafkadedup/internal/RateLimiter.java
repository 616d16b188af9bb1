package io.kafkadedup.internal;

import java.time.Duration;

/** Permits so many events in a period, which begins with the first of them. Not thread-safe. */
public final class RateLimiter {
  private final int maxEvents;
  private final long periodMs;
  private long periodStartMs;
  private int used;

  public RateLimiter(int maxEvents, Duration period) {
    this.maxEvents = maxEvents;
    this.periodMs = period.toMillis();
  }

  /** Whether {@link #tryAcquire} would succeed at this time, in epoch milliseconds. */
  public boolean hasPermit(long now) {
    // A wall clock that is set back must not silence us until it has caught up.
    if (used == 0 || now - periodStartMs >= periodMs || now < periodStartMs) {
      periodStartMs = now;
      used = 0;
    }
    return used < maxEvents;
  }

  public boolean tryAcquire(long now) {
    boolean open = hasPermit(now);
    if (open) {
      used++;
    }
    return open;
  }
}
