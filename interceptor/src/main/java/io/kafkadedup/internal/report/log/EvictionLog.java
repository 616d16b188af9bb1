package io.kafkadedup.internal.report.log;

import io.kafkadedup.internal.cache.LocalCache;
import io.kafkadedup.internal.config.Settings;
import io.kafkadedup.internal.report.Allowance;
import io.kafkadedup.internal.report.Sink;
import java.time.Duration;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns that a local cache is too small for its TTL, at one rate for all who share it. */
public final class EvictionLog implements Sink {
  private static final Logger LOG = LoggerFactory.getLogger(EvictionLog.class);
  private static final Map<LocalCache, Allowance> WARNINGS = new WeakHashMap<>();

  private final Settings settings;
  private final LocalCache cache;
  private final LongSupplier clock;
  private final Allowance warnings;

  public EvictionLog(Settings settings, LocalCache cache, LongSupplier clock) {
    this.settings = settings;
    this.cache = cache;
    this.clock = clock;
    synchronized (WARNINGS) {
      warnings = WARNINGS.computeIfAbsent(cache, key -> new Allowance(1, Duration.ofMinutes(5)));
    }
  }

  @Override
  public void evicted(long ids) {
    synchronized (warnings) {
      if (!warnings.take(clock.getAsLong())) {
        return;
      }
    }
    LOG.warn(
        "The {} cache{} is full and evicts ids early: the window really held is {}, though {} is"
            + " {}, and later copies are delivered. Evicted so far: {}. Raise {} or shorten the TTL",
        settings.cacheMethod(),
        Wording.owner(settings),
        Wording.time(cache.windowMillis()),
        settings.spell("ttl"),
        Wording.time(settings.longestTtl().toMillis()),
        cache.evictions(),
        settings.spell("cache.max.ids"));
  }
}
