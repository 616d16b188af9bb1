package io.kafkadedup.internal.report.metrics;

import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.report.PerTopicState;
import io.kafkadedup.internal.report.metrics.SeriesSet.Series;
import io.kafkadedup.internal.rule.RecordOutcome;

/** Counts records by outcome, duplicates by action, and conflicts. */
public final class RecordMetrics implements DedupListener {
  private static final RecordOutcome[] OUTCOMES = RecordOutcome.values();

  private final SeriesSet series;
  private final PerTopicState<TopicSeries> topics;

  public RecordMetrics(MeterSinkLocator locator, DedupSettings settings) {
    series = new SeriesSet(locator);
    topics =
        new PerTopicState<>(batch -> new TopicSeries(series, settings, batch), TopicSeries::close);
  }

  @Override
  public void onBatch(PartitionBatch batch) {
    series.refresh();
    TopicSeries topic = topics.get(batch);
    for (int i = 0; i < OUTCOMES.length; i++) {
      topic.records[i].add(batch.count(OUTCOMES[i]));
    }
    topic.duplicates.add(batch.count(RecordOutcome.DUPLICATE));
    topic.conflicts.add(batch.conflicts());
  }

  @Override
  public void close() {
    series.close();
  }

  private static final class TopicSeries {
    final Series[] records = new Series[OUTCOMES.length];
    final Series duplicates;
    final Series conflicts;

    TopicSeries(SeriesSet series, DedupSettings settings, PartitionBatch batch) {
      MetricLabels labels = MetricLabels.ofTopic(settings, batch.topic());
      for (int i = 0; i < OUTCOMES.length; i++) {
        records[i] =
            series.counter(DedupMetric.RECORDS, labels.with(MetricLabels.OUTCOME, OUTCOMES[i]));
      }
      duplicates =
          series.counter(DedupMetric.DUPLICATES, labels.with(MetricLabels.ACTION, batch.action()));
      conflicts = series.counter(DedupMetric.CONFLICTS, labels);
    }

    void close() {
      for (Series outcome : records) {
        outcome.close();
      }
      duplicates.close();
      conflicts.close();
    }
  }
}
