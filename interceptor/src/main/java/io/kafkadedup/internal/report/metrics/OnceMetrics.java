package io.kafkadedup.internal.report.metrics;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.event.OnceOutcome;
import io.kafkadedup.internal.report.metrics.SeriesSet.Series;
import java.util.EnumMap;
import java.util.Map;

/** Counts a Deduplicator's calls by outcome. */
public final class OnceMetrics implements DedupListener {
  private final Map<OnceOutcome, Series> calls = new EnumMap<>(OnceOutcome.class);
  private final SeriesSet series;

  public OnceMetrics(MeterSinkLocator locator, DedupSettings settings) {
    series = new SeriesSet(locator);
    MetricLabels labels = MetricLabels.of(settings);
    for (OnceOutcome outcome : OnceOutcome.values()) {
      calls.put(
          outcome,
          series.counter(DedupMetric.ONCE_CALLS, labels.with(MetricLabels.OUTCOME, outcome)));
    }
  }

  @Override
  public void start() {
    series.refresh();
  }

  @Override
  public void onOnceCompleted(OnceOutcome outcome) {
    series.refresh();
    requireNonNull(calls.get(outcome)).add(1);
  }

  @Override
  public void close() {
    series.close();
  }
}
