package io.kafkadedup.internal.report;

import java.time.Duration;

/** Permits so many events in a period, which begins with the first of them. Not thread-safe. */
public final class RateLimiter {
  private final int events;
  private final long periodMillis;
  private long start;
  private int used;

  public RateLimiter(int events, Duration period) {
    this.events = events;
    this.periodMillis = period.toMillis();
  }

  /** Whether {@link #take} would succeed at this epoch millisecond. */
  public boolean isOpen(long now) {
    // A wall clock that is set back must not silence us until it has caught up.
    if (used == 0 || now - start >= periodMillis || now < start) {
      start = now;
      used = 0;
    }
    return used < events;
  }

  public boolean take(long now) {
    boolean open = isOpen(now);
    if (open) {
      used++;
    }
    return open;
  }
}
