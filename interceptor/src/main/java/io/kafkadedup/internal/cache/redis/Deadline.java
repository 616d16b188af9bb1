package io.kafkadedup.internal.cache.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;

/** A time-out that is running. It keeps its length, for error messages. */
final class Deadline {
  final Duration timeout;
  private final long startNanos;

  /** Counts from now. */
  Deadline(Duration timeout) {
    this(timeout, System.nanoTime());
  }

  Deadline(Duration timeout, long startNanos) {
    this.startNanos = startNanos;
    this.timeout = timeout;
  }

  /** Ends after half of the time-out from now, or with this one if that is sooner. */
  Deadline half() {
    return new Deadline(
        Duration.ofNanos(Math.min(NANOSECONDS.convert(timeout) / 2, remainingNanos())));
  }

  long remainingNanos() {
    return NANOSECONDS.convert(timeout) - (System.nanoTime() - startNanos);
  }
}
