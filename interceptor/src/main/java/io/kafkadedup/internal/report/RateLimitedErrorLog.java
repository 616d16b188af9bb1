package io.kafkadedup.internal.report;

import io.kafkadedup.internal.RateLimiter;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs the errors that an entry point catches instead of throwing, once a minute at most. Not
 * thread-safe.
 */
public final class RateLimitedErrorLog {
  private final RateLimiter limiter = new RateLimiter(1, Duration.ofMinutes(1));
  private final Logger log;
  private final LongSupplier clock;

  public RateLimitedErrorLog(Class<?> entryPoint, LongSupplier clock) {
    this.log = LoggerFactory.getLogger(entryPoint);
    this.clock = clock;
  }

  public void log(String consequence, Throwable failure) {
    try {
      if (limiter.tryAcquire(clock.getAsLong())) {
        log.error("{}: {}", consequence, FailureDescriptions.describe(failure));
      }
    } catch (Throwable ignored) {
      // Memory may have run out, and the records must be returned all the same.
    }
  }
}
