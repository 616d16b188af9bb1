package io.kafkadedup.internal.cache.journal;

/** A time during which some work is not due. If the clock is set back, it is over. */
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

  /** Twice as long as the last. Each try makes a client, which logs its settings. */
  void backOff(long now, Throwable failure) {
    long maxBackoffMs = JournalErrors.needsOperator(failure) ? 30_000 : 2_000;
    start(now, Math.min(maxBackoffMs, Math.max(MIN_BACKOFF_MS, 2 * durationMs)));
  }

  void reset() {
    durationMs = 0;
  }
}
