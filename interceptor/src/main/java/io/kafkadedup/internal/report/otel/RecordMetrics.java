package io.kafkadedup.internal.report.otel;

import io.kafkadedup.internal.Slice;
import io.kafkadedup.internal.config.Settings;
import io.kafkadedup.internal.report.PerTopic;
import io.kafkadedup.internal.report.Sink;
import io.kafkadedup.internal.rule.Outcome;
import io.opentelemetry.api.common.Attributes;

/** Counts records by outcome, and duplicates by action. */
final class RecordMetrics implements Sink {
  private static final Outcome[] OUTCOMES = Outcome.values();

  private final Counter records;
  private final Counter duplicates;
  private final PerTopic<Series> topics;

  RecordMetrics(Telemetry telemetry, Settings settings) {
    records =
        new Counter(
            telemetry, "kafka.dedup.records", "{record}", "Records of selected topics, by outcome");
    duplicates =
        new Counter(
            telemetry,
            "kafka.dedup.duplicates",
            "{record}",
            "Duplicates, by what was done to them");
    topics = new PerTopic<>(slice -> begin(new Series(settings, slice)));
  }

  /** A backend sees no increase in a series that is born with its first count. */
  private Series begin(Series series) {
    for (Attributes outcome : series.outcomes) {
      records.add(0, outcome);
    }
    duplicates.add(0, series.action);
    return series;
  }

  @Override
  public void judged(Slice slice) {
    Series series = topics.of(slice);
    for (int i = 0; i < OUTCOMES.length; i++) {
      int count = slice.count(OUTCOMES[i]);
      if (count > 0) {
        records.add(count, series.outcomes[i]);
        if (OUTCOMES[i] == Outcome.DUPLICATE) {
          duplicates.add(count, series.action);
        }
      }
    }
    connect();
  }

  @Override
  public void close() {
    connect();
  }

  private void connect() {
    if (records.connect()) {
      duplicates.connect();
    }
  }

  private static final class Series {
    final Attributes[] outcomes = new Attributes[OUTCOMES.length];
    final Attributes action;

    Series(Settings settings, Slice slice) {
      Attributes topic = Labels.ofTopic(settings, slice.topic());
      for (int i = 0; i < OUTCOMES.length; i++) {
        outcomes[i] = Labels.with(topic, "dedup.outcome", OUTCOMES[i]);
      }
      action = Labels.with(topic, Labels.ACTION, slice.action());
    }
  }
}
