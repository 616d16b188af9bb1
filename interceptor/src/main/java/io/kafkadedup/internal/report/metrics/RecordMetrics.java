package io.kafkadedup.internal.report.metrics;

import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.report.DedupListener;
import io.kafkadedup.internal.report.PerTopicState;
import io.kafkadedup.internal.report.metrics.SeriesSet.Series;
import io.kafkadedup.internal.rule.RecordOutcome;

/** Counts records by outcome, and duplicates by action. */
public final class RecordMetrics implements DedupListener {
  private static final RecordOutcome[] OUTCOMES = RecordOutcome.values();

  private final SeriesSet series;
  private final PerTopicState<TopicSeries> topics;

  public RecordMetrics(MeterSinkLocator backend, DedupSettings settings) {
    series = new SeriesSet(backend);
    topics =
        new PerTopicState<>(slice -> new TopicSeries(series, settings, slice), TopicSeries::close);
  }

  @Override
  public void judged(PartitionBatch slice) {
    series.refresh();
    TopicSeries topic = topics.of(slice);
    for (int i = 0; i < OUTCOMES.length; i++) {
      topic.records[i].add(slice.count(OUTCOMES[i]));
    }
    topic.duplicates.add(slice.count(RecordOutcome.DUPLICATE));
  }

  @Override
  public void close() {
    series.close();
  }

  private static final class TopicSeries {
    final Series[] records = new Series[OUTCOMES.length];
    final Series duplicates;

    TopicSeries(SeriesSet series, DedupSettings settings, PartitionBatch slice) {
      MetricLabels labels = MetricLabels.ofTopic(settings, slice.topic());
      for (int i = 0; i < OUTCOMES.length; i++) {
        records[i] =
            series.counter(DedupMetric.RECORDS, labels.with(MetricLabels.OUTCOME, OUTCOMES[i]));
      }
      duplicates =
          series.counter(DedupMetric.DUPLICATES, labels.with(MetricLabels.ACTION, slice.action()));
    }

    void close() {
      for (Series outcome : records) {
        outcome.close();
      }
      duplicates.close();
    }
  }
}
