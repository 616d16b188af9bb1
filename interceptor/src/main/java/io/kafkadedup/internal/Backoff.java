package io.kafkadedup.internal;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** Exponential backoff with jitter, for the retries of one operation up to a deadline. */
public final class Backoff {
  private final long maxPauseNanos;
  private final long deadlineNanos;
  private long nextPauseNanos;

  /** The deadline is a value of {@link System#nanoTime}. */
  public Backoff(Duration firstPause, Duration maxPause, long deadlineNanos) {
    this.nextPauseNanos = firstPause.toNanos();
    this.maxPauseNanos = maxPause.toNanos();
    this.deadlineNanos = deadlineNanos;
  }

  public long remainingNanos() {
    return deadlineNanos - System.nanoTime();
  }

  /** Pauses, and returns whether to try again. An interrupt means no, and stays set. */
  public boolean pause() {
    long jittered = ThreadLocalRandom.current().nextLong(nextPauseNanos / 2, nextPauseNanos + 1);
    nextPauseNanos = Math.min(maxPauseNanos, nextPauseNanos * 2);
    try {
      TimeUnit.NANOSECONDS.sleep(Math.min(jittered, remainingNanos()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return remainingNanos() > 0 && !Thread.currentThread().isInterrupted();
  }
}
