package io.kafkadedup.internal.report.metrics;

import io.kafkadedup.internal.cache.LocalCacheStats;

/** One place that takes metrics: an OpenTelemetry SDK, or a Micrometer registry. */
public interface MeterSink {

  /** Shows zero at once, because a backend sees no increase in a series' first value. */
  Instrument counter(DedupMetric metric, MetricLabels labels);

  /** Takes nanoseconds. */
  Instrument timer(DedupMetric metric, MetricLabels labels);

  /** Shows the cache's size until it is closed, once however many consumers share the cache. */
  Instrument size(MetricLabels labels, LocalCacheStats cache);

  /** One consumer's hold on a series. */
  interface Instrument {
    default void record(long value) {}

    default void close() {}
  }
}
