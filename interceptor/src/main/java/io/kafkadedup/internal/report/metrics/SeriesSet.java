package io.kafkadedup.internal.report.metrics;

import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.report.metrics.MeterSink.Instrument;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * One listener's metric series in one metrics library. It connects them to the library's sinks when
 * those appear or change. Not thread-safe.
 */
final class SeriesSet {
  private final Set<Series> all = new LinkedHashSet<>();
  private final MeterSinkLocator locator;
  private List<MeterSink> sinks = List.of();

  SeriesSet(MeterSinkLocator locator) {
    this.locator = locator;
  }

  /** A counter buffers its count while there is no sink. */
  Series counter(DedupMetric metric, MetricLabels labels) {
    return new Series(sink -> sink.counter(metric, labels));
  }

  Series timer(DedupMetric metric, MetricLabels labels) {
    return new Series(sink -> sink.timer(metric, labels));
  }

  Series size(MetricLabels labels, LocalCacheStats cache) {
    return new Series(sink -> sink.size(labels, cache));
  }

  /** Reconnects the series if the sinks have changed. Call it before recording anything. */
  void refresh() {
    List<MeterSink> found = locator.find();
    if (!found.equals(sinks)) {
      sinks = found;
      if (locator.hasEarlierCounts()) {
        all.forEach(series -> series.bufferedCount = 0);
      }
      all.forEach(series -> series.add(0));
    }
  }

  void close() {
    try {
      refresh();
    } finally {
      List.copyOf(all).forEach(Series::close);
    }
  }

  /**
   * A metric with one set of labels. It is created in a sink at its first write, or when the sinks
   * change.
   */
  final class Series {
    private final Function<MeterSink, Instrument> open;
    private final List<Instrument> instruments = new ArrayList<>(1);
    private List<MeterSink> connectedTo = List.of();
    private long bufferedCount;

    private Series(Function<MeterSink, Instrument> open) {
      this.open = open;
      all.add(this);
    }

    void add(long count) {
      bufferedCount += count;
      connect();
      if (bufferedCount > 0 && !instruments.isEmpty()) {
        long due = bufferedCount;
        bufferedCount = 0;
        record(due);
      }
    }

    void record(long value) {
      connect();
      for (int i = 0; i < instruments.size(); i++) {
        instruments.get(i).record(value);
      }
    }

    void close() {
      all.remove(this);
      disconnect();
    }

    @SuppressWarnings("ReferenceEquality") // The field is assigned only when it changes.
    private void connect() {
      if (connectedTo != sinks) {
        disconnect();
        sinks.forEach(sink -> instruments.add(open.apply(sink)));
        connectedTo = sinks;
      }
    }

    private void disconnect() {
      while (!instruments.isEmpty()) {
        instruments.remove(instruments.size() - 1).close();
      }
    }
  }
}
