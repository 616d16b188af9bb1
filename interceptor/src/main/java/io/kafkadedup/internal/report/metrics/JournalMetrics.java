package io.kafkadedup.internal.report.metrics;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.report.metrics.SeriesSet.Series;
import java.util.HashMap;
import java.util.Map;

/** Counts a journal's restores, writes and errors. */
public final class JournalMetrics implements DedupListener {
  private final Map<String, Series> errors = new HashMap<>();
  private final SeriesSet series;
  private final MetricLabels labels;
  private final Series restores;
  private final Series restoredIds;
  private final Series written;

  public JournalMetrics(MeterSinkLocator locator, DedupSettings settings) {
    series = new SeriesSet(locator);
    labels = MetricLabels.of(settings).with(MetricLabels.GROUP, settings.group());
    restores = series.timer(DedupMetric.JOURNAL_RESTORE_DURATION, labels);
    restoredIds = series.counter(DedupMetric.JOURNAL_RESTORED, labels);
    written = series.counter(DedupMetric.JOURNAL_WRITTEN, labels);
    // Create each series at zero, because monitoring systems see no increase in a series' first
    // value.
    JOURNAL_ERROR_KINDS.forEach(this::errors);
  }

  @Override
  public void start() {
    series.refresh();
  }

  @Override
  public void onJournalRestored(long ids, long nanos) {
    series.refresh();
    restores.record(nanos);
    restoredIds.add(ids);
  }

  @Override
  public void onJournalAppended(long bytes) {
    series.refresh();
    written.add(bytes);
  }

  @Override
  public void onJournalError(String kind, long times) {
    series.refresh();
    errors(kind).add(times);
  }

  private Series errors(String kind) {
    return errors.computeIfAbsent(
        kind, k -> series.counter(DedupMetric.JOURNAL_ERRORS, labels.with("error.type", k)));
  }

  @Override
  public void close() {
    series.close();
  }
}
