package io.kafkadedup.internal.report.metrics;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.report.metrics.SeriesSet.Series;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Times the calls of a cache and counts its failures. Of a local one, shows size and evictions. */
public final class CacheMetrics implements DedupListener {
  private final Map<String, Series> errors = new HashMap<>();
  private final Map<String, Series> failedCalls = new HashMap<>();
  private final SeriesSet series;
  private final MetricLabels labels;
  private final Series goodCalls;
  private @Nullable Series evictions;

  public CacheMetrics(
      MeterSinkLocator locator, DedupSettings settings, @Nullable LocalCacheStats cache) {
    series = new SeriesSet(locator);
    MetricLabels ofAllGroups =
        MetricLabels.of(settings).with("dedup.cache.method", settings.cache().name());
    labels = ofAllGroups.with(MetricLabels.GROUP, settings.group());
    goodCalls = series.timer(DedupMetric.CACHE_DURATION, withError(null));
    if (cache != null) {
      evictions = series.counter(DedupMetric.CACHE_EVICTIONS, labels);
      series.size(ofAllGroups, cache);
    }
  }

  @Override
  public void start() {
    series.refresh();
  }

  @Override
  public void onCacheCall(long nanos, @Nullable Throwable failure) {
    series.refresh();
    if (failure == null) {
      goodCalls.record(nanos);
      return;
    }
    String kind = CacheFailure.kindOf(failure);
    errors
        .computeIfAbsent(kind, k -> series.counter(DedupMetric.CACHE_ERRORS, withError(k)))
        .add(1);
    failedCalls
        .computeIfAbsent(kind, k -> series.timer(DedupMetric.CACHE_DURATION, withError(k)))
        .record(nanos);
  }

  @Override
  public void onEvicted(long ids) {
    if (evictions != null) {
      series.refresh();
      evictions.add(ids);
    }
  }

  @Override
  public void close() {
    series.close();
  }

  private MetricLabels withError(@Nullable String kind) {
    return labels.with("error.type", kind);
  }
}
