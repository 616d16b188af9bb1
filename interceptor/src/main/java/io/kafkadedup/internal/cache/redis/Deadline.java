package io.kafkadedup.internal.cache.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;

/** The end of a time allowance that starts now. */
final class Deadline {
  final Duration timeout;
  private final long start = System.nanoTime();

  Deadline(Duration timeout) {
    this.timeout = timeout;
  }

  /** Ends after half of the allowance from now, or with this one if that is sooner. */
  Deadline half() {
    return new Deadline(
        Duration.ofNanos(Math.min(NANOSECONDS.convert(timeout) / 2, remainingNanos())));
  }

  long remainingNanos() {
    return NANOSECONDS.convert(timeout) - (System.nanoTime() - start);
  }
}
