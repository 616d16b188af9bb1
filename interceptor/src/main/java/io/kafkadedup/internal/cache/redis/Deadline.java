package io.kafkadedup.internal.cache.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;

/** The end of a time allowance that starts now. */
final class Deadline {
  final Duration allowance;
  private final long start = System.nanoTime();

  Deadline(Duration allowance) {
    this.allowance = allowance;
  }

  long nanosLeft() {
    return NANOSECONDS.convert(allowance) - (System.nanoTime() - start);
  }
}
