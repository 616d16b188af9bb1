package io.kafkadedup.internal.report.log;

import io.kafkadedup.internal.RateLimiter;
import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.report.DedupListener;
import io.kafkadedup.internal.report.LogFormat;
import java.time.Duration;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns that a local cache is too small for its TTL, at one rate for all who share it. */
public final class EvictionWarner implements DedupListener {
  private static final Logger LOG = LoggerFactory.getLogger(EvictionWarner.class);
  private static final Map<LocalCacheStats, RateLimiter> WARNINGS = new WeakHashMap<>();

  private final DedupSettings settings;
  private final LocalCacheStats cache;
  private final LongSupplier clock;
  private final RateLimiter limiter;

  public EvictionWarner(DedupSettings settings, LocalCacheStats cache, LongSupplier clock) {
    this.settings = settings;
    this.cache = cache;
    this.clock = clock;
    synchronized (WARNINGS) {
      limiter = WARNINGS.computeIfAbsent(cache, key -> new RateLimiter(1, Duration.ofMinutes(5)));
    }
  }

  @Override
  public void onEvicted(long ids) {
    synchronized (limiter) {
      if (!limiter.tryAcquire(clock.getAsLong())) {
        return;
      }
    }
    LOG.warn(
        "The {} cache{} is full and evicts ids early: the window really held is {}, though {} is"
            + " {}, and later copies are delivered. Evicted so far: {}. Raise {} or shorten the TTL",
        settings.cache().name(),
        LogFormat.owner(settings),
        LogFormat.time(cache.windowMillis()),
        settings.fullName("ttl"),
        LogFormat.time(settings.maxTtl().toMillis()),
        cache.evictions(),
        settings.fullName("cache.max.ids"));
  }
}
