package io.kafkadedup.internal.report.metrics;

import io.kafkadedup.internal.cache.LocalCacheStats;

/** One destination for metrics: an OpenTelemetry SDK, or a Micrometer registry. */
public interface MeterSink {

  /**
   * Starts at zero at once, because monitoring systems see no increase in a series' first value.
   */
  Instrument counter(DedupMetric metric, MetricLabels labels);

  /** Takes nanoseconds. */
  Instrument timer(DedupMetric metric, MetricLabels labels);

  /** Shows the cache's size until it is closed, once however many consumers share the cache. */
  Instrument size(MetricLabels labels, LocalCacheStats cache);

  /** One consumer's handle on one series. */
  interface Instrument {
    default void record(long value) {}

    default void close() {}
  }
}
