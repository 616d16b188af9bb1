package io.kafkadedup.internal.cache.journal;

/** A time during which some work is not due. If the clock is set back, it is over. */
final class BackoffTimer {
  private static final long SHORTEST_MILLIS = 250;

  private long from;
  private long millis;

  long millisLeft(long now) {
    return now < from ? 0 : Math.max(0, from + millis - now);
  }

  void begin(long now, long millis) {
    this.from = now;
    this.millis = millis;
  }

  /** Twice as long as the last. Each try makes a client, which logs its settings. */
  void backOff(long now, Throwable failure) {
    long longest = JournalErrors.isLasting(failure) ? 30_000 : 2_000;
    begin(now, Math.min(longest, Math.max(SHORTEST_MILLIS, 2 * millis)));
  }

  void end() {
    millis = 0;
  }
}
