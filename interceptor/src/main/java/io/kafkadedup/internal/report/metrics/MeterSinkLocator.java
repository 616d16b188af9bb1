package io.kafkadedup.internal.report.metrics;

import java.util.List;

/** Finds where one metrics library, OpenTelemetry or Micrometer, currently accepts our metrics. */
public interface MeterSinkLocator {

  /**
   * Empty if the application has set up none yet. Called at every event, and equal while nothing
   * changes.
   */
  List<MeterSink> find();

  /**
   * Whether the counts from before a sink was found have already been exported by the other
   * library.
   */
  default boolean hasEarlierCounts() {
    return false;
  }
}
