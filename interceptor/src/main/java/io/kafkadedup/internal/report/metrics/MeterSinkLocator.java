package io.kafkadedup.internal.report.metrics;

import java.util.List;

/** Finds where one metrics library takes a consumer's metrics. */
public interface MeterSinkLocator {

  /** Empty if there is nowhere yet. Asked at every report, and equal while nothing changes. */
  List<MeterSink> find();

  /** Whether the counts from the time when there was nowhere have arrived by another way. */
  default boolean hasEarlierCounts() {
    return false;
  }
}
