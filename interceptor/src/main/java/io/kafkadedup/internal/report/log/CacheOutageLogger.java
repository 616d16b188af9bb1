package io.kafkadedup.internal.report.log;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.RateLimiter;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.report.FailureDescriptions;
import io.kafkadedup.internal.report.LogFormat;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says once why the cache is failing, and once that it works again. */
public final class CacheOutageLogger implements DedupListener {
  private static final Logger LOG = LoggerFactory.getLogger(CacheOutageLogger.class);

  /**
   * An outage starts with several kinds of error. Only a new kind after this time is logged again.
   */
  private static final long NEW_CAUSE_DELAY_MS = Duration.ofMinutes(1).toMillis();

  /**
   * Limits the warnings of a cache that flaps. An outage beyond the limit is logged later, if it
   * lasts.
   */
  private final RateLimiter limiter = new RateLimiter(3, Duration.ofMinutes(5));

  private final DedupSettings settings;
  private final LongSupplier clock;
  private long failedCalls;
  private boolean hasLastCallWorked;
  private long failingSinceMs;
  private @Nullable String loggedKind;
  private long loggedAtMs;

  public CacheOutageLogger(DedupSettings settings, LongSupplier clock) {
    this.settings = settings;
    this.clock = clock;
  }

  @Override
  public void onCacheCall(long nanos, @Nullable Throwable failure) {
    hasLastCallWorked = failure == null;
    if (failure != null) {
      failed(failure, clock.getAsLong());
    }
  }

  /** One call proves nothing: a full Redis answers a poll's read, and then refuses its write. */
  @Override
  public void onBatch(PartitionBatch batch) {
    if (failedCalls > 0 && hasLastCallWorked) {
      recovered();
    }
  }

  private void failed(Throwable failure, long now) {
    if (failedCalls++ == 0) {
      failingSinceMs = now;
    }
    String kind = CacheFailure.kindOf(failure);
    boolean isNewCause =
        loggedKind == null || (!loggedKind.equals(kind) && now - loggedAtMs >= NEW_CAUSE_DELAY_MS);
    if (isNewCause && limiter.tryAcquire(now)) {
      loggedKind = kind;
      loggedAtMs = now;
      LOG.warn(
          "The {} cache{} is failing, so records are {} until it recovers. Cause: {}",
          settings.cache().name(),
          LogFormat.owner(settings),
          settings.retry().holdsBatch()
              ? "held for up to "
                  + LogFormat.time(settings.retry().timeout().toMillis())
                  + " and then delivered unchecked"
              : "delivered unchecked",
          FailureDescriptions.describe(failure));
    }
  }

  private void recovered() {
    boolean announced = loggedKind != null;
    long calls = failedCalls;
    loggedKind = null;
    failedCalls = 0;
    if (announced) {
      LOG.info(
          "The {} cache{} has recovered after {}; failed calls: {}",
          settings.cache().name(),
          LogFormat.owner(settings),
          LogFormat.time(Math.max(0, clock.getAsLong() - failingSinceMs)),
          calls);
    }
  }
}
