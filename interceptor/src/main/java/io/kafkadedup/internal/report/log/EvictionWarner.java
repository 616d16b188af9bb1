package io.kafkadedup.internal.report.log;

import io.kafkadedup.internal.cache.EvictionTracker;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.report.LogFormat;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns that a local cache is too small to keep its ids for the whole ttl. */
public final class EvictionWarner implements DedupListener {
  private static final Logger LOG = LoggerFactory.getLogger(EvictionWarner.class);

  private final DedupSettings settings;
  private final EvictionTracker evictions;
  private final LongSupplier clock;

  public EvictionWarner(DedupSettings settings, EvictionTracker evictions, LongSupplier clock) {
    this.settings = settings;
    this.evictions = evictions;
    this.clock = clock;
  }

  @Override
  public void onEvicted(long ids) {
    if (!evictions.tryAcquireWarning(clock.getAsLong())) {
      return;
    }
    LOG.warn(
        "The {} cache{} is full and evicts ids early: ids are kept for only {}, though {} is"
            + " {}, and later copies are delivered. Evicted so far: {}. Raise {} or shorten the TTL",
        settings.cache().name(),
        LogFormat.owner(settings),
        LogFormat.time(evictions.lastAgeMs()),
        settings.fullName("ttl"),
        LogFormat.time(settings.maxTtl().toMillis()),
        evictions.total(),
        settings.fullName("cache.max.ids"));
  }
}
