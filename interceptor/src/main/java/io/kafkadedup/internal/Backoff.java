package io.kafkadedup.internal;

import io.kafkadedup.internal.config.Settings;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** Jittered exponential pauses between the tries of one piece of work, until its time is over. */
public final class Backoff {
  private final long longestNanos;
  private final long deadline;
  private long nanos;

  /** The time runs from {@code startNanos}, a value of {@link System#nanoTime}. */
  public Backoff(Settings settings, long startNanos) {
    nanos = settings.retryBaseWait().toNanos();
    longestNanos = settings.retryMaxWait().toNanos();
    deadline = startNanos + settings.retryTimeout().toNanos();
  }

  public long nanosLeft() {
    return deadline - System.nanoTime();
  }

  /** Pauses, and returns whether to try again. An interrupt means no, and stays set. */
  public boolean pause() {
    long jittered = ThreadLocalRandom.current().nextLong(nanos / 2, nanos + 1);
    nanos = Math.min(longestNanos, nanos * 2);
    try {
      TimeUnit.NANOSECONDS.sleep(Math.min(jittered, nanosLeft()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return nanosLeft() > 0 && !Thread.currentThread().isInterrupted();
  }
}
