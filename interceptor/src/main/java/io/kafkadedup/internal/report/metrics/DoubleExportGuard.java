package io.kafkadedup.internal.report.metrics;

/**
 * What one consumer's two backends know of each other. Some Micrometer registries lead to where
 * OpenTelemetry's metrics go. They get ours only while OpenTelemetry does not export them, or else
 * everything would be counted twice there.
 */
public final class DoubleExportGuard {
  /** OpenTelemetry takes this consumer's metrics, and has somewhere to send them. */
  public boolean openTelemetryExports;

  /** Before it did, such a registry was given them. */
  public boolean micrometerHasExported;
}
