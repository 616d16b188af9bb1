package io.kafkadedup.internal.config;

import io.kafkadedup.internal.Backoff;
import java.time.Duration;

/** What to do when the cache fails: {@code on.cache.error} and {@code retry.*}. */
public final class RetrySettings {
  final Duration baseWait;
  final Duration maxWait;
  private final Duration timeout;
  private final boolean holdsBatch;

  RetrySettings(ParsedConfig parsed, HostConsumerConfig host) {
    baseWait = parsed.duration(DedupConfigDef.RETRY_BASE_WAIT);
    maxWait = parsed.duration(DedupConfigDef.RETRY_MAX_WAIT);
    timeout = host.limitHoldTime(parsed.duration(DedupConfigDef.RETRY_TIMEOUT));
    holdsBatch = parsed.is(DedupConfigDef.ON_CACHE_ERROR, "wait");
  }

  /** Whether {@code on.cache.error=wait}: a batch is held while the cache call is retried. */
  public boolean holdsBatch() {
    return holdsBatch;
  }

  /** {@code retry.timeout}, but at most half of a consumer's {@code max.poll.interval.ms}. */
  public Duration timeout() {
    return timeout;
  }

  /**
   * A backoff that gives up {@code timeout} after {@code startNanos}, a {@link System#nanoTime}.
   */
  public Backoff backoff(long startNanos, Duration timeout) {
    return new Backoff(baseWait, maxWait, startNanos + timeout.toNanos());
  }
}
