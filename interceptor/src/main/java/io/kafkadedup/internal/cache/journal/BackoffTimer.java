package io.kafkadedup.internal.cache.journal;

/**
 * A timer for work that is not due yet, such as a retry. If the clock is set back, it has expired.
 */
final class BackoffTimer {
  private static final long MIN_BACKOFF_MS = 250;

  private long startMs;
  private long durationMs;

  long remainingMs(long now) {
    return now < startMs ? 0 : Math.max(0, startMs + durationMs - now);
  }

  void start(long now, long durationMs) {
    this.startMs = now;
    this.durationMs = durationMs;
  }

  /**
   * Restarts it for twice as long as before. The longest wait is higher for a failure that needs an
   * operator, because each retry creates a Kafka client, which logs its whole configuration.
   */
  void backOff(long now, Throwable failure) {
    long maxBackoffMs = JournalErrors.needsOperator(failure) ? 30_000 : 2_000;
    start(now, Math.min(maxBackoffMs, Math.max(MIN_BACKOFF_MS, 2 * durationMs)));
  }

  void reset() {
    durationMs = 0;
  }
}
