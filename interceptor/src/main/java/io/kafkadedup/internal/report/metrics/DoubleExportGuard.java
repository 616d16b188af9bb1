package io.kafkadedup.internal.report.metrics;

/**
 * Keeps one consumer's metrics from being counted twice. Some Micrometer registries export to the
 * same place as OpenTelemetry, so they get our metrics only while OpenTelemetry does not export
 * them. The two {@link MeterSinkLocator}s tell each other through this.
 */
public final class DoubleExportGuard {
  /** OpenTelemetry takes this consumer's metrics, and has somewhere to send them. */
  public boolean openTelemetryExports;

  /** Such a Micrometer registry got the metrics before OpenTelemetry began to export. */
  public boolean micrometerHasExported;
}
