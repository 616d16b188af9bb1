package io.kafkadedup.internal.report.log;

import io.kafkadedup.internal.cache.CacheFailure;
import io.kafkadedup.internal.config.Settings;
import io.kafkadedup.internal.report.Allowance;
import io.kafkadedup.internal.report.Failures;
import io.kafkadedup.internal.report.Sink;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says once why the cache is failing, and once that it works again. */
public final class OutageLog implements Sink {
  private static final Logger LOG = LoggerFactory.getLogger(OutageLog.class);

  /** An outage begins with several symptoms; only a later change is news, such as a password. */
  private static final long SETTLING_MILLIS = Duration.ofMinutes(1).toMillis();

  /** Bounds a cache that flaps. An outage that finds it used up is announced later, if it lasts. */
  private final Allowance warnings = new Allowance(3, Duration.ofMinutes(5));

  private final Settings settings;
  private final LongSupplier clock;
  private long failedCalls;
  private long failingSince;
  private @Nullable String announcedKind;
  private long announcedAt;

  public OutageLog(Settings settings, LongSupplier clock) {
    this.settings = settings;
    this.clock = clock;
  }

  @Override
  public void cacheCalled(long nanos, @Nullable Throwable failure) {
    if (failure != null) {
      failed(failure, clock.getAsLong());
    } else if (failedCalls > 0) {
      recovered();
    }
  }

  private void failed(Throwable failure, long now) {
    if (failedCalls++ == 0) {
      failingSince = now;
    }
    String kind = CacheFailure.kindOf(failure);
    boolean news =
        announcedKind == null
            || (!announcedKind.equals(kind) && now - announcedAt >= SETTLING_MILLIS);
    if (news && warnings.take(now)) {
      announcedKind = kind;
      announcedAt = now;
      LOG.warn(
          "The {} cache{} is failing, so records are {} until it recovers. Cause: {}",
          settings.cacheMethod(),
          Wording.owner(settings),
          settings.waitsOnCacheError()
              ? "held for up to "
                  + Wording.time(settings.retryTimeout().toMillis())
                  + " and then delivered unchecked"
              : "delivered unchecked",
          Failures.describe(failure));
    }
  }

  private void recovered() {
    boolean announced = announcedKind != null;
    long calls = failedCalls;
    announcedKind = null;
    failedCalls = 0;
    if (announced) {
      LOG.info(
          "The {} cache{} has recovered after {}; failed calls: {}",
          settings.cacheMethod(),
          Wording.owner(settings),
          Wording.time(Math.max(0, clock.getAsLong() - failingSince)),
          calls);
    }
  }
}
