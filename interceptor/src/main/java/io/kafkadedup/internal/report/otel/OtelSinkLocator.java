package io.kafkadedup.internal.report.otel;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.report.DedupListener;
import io.kafkadedup.internal.report.metrics.DoubleExportGuard;
import io.kafkadedup.internal.report.metrics.MeterSink;
import io.kafkadedup.internal.report.metrics.MeterSinkLocator;
import io.opentelemetry.api.OpenTelemetry;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One consumer's OpenTelemetry: the one handed over, or else the global one once it is there. */
public final class OtelSinkLocator implements MeterSinkLocator {
  /** The instrumentation scope. */
  static final String SCOPE = "io.kafkadedup";

  private final DedupSettings settings;
  private final DoubleExportGuard overlap;
  private @Nullable OpenTelemetry found;
  private List<MeterSink> meters = List.of();

  /** Calls no SDK. */
  public OtelSinkLocator(DedupSettings settings, DoubleExportGuard overlap) {
    this.settings = settings;
    this.overlap = overlap;
    found = (OpenTelemetry) settings.openTelemetry();
  }

  /** Makes the sink that gives each duplicate a span. */
  public DedupListener spans(LongSupplier clock) {
    return new DuplicateSpans(this, settings, clock);
  }

  @Override
  public List<MeterSink> find() {
    OpenTelemetry openTelemetry = meters.isEmpty() ? sdk() : null;
    if (openTelemetry != null) {
      OtelSink made = new OtelSink(openTelemetry);
      overlap.openTelemetryExports =
          made.exports()
              && (settings.openTelemetry() != null || !GlobalOtelLookup.agentDropsMetrics());
      meters = List.of(made);
    }
    return meters;
  }

  @Override
  public boolean hasEarlierCounts() {
    return overlap.micrometerHasExported;
  }

  /** Null until there is one. */
  @Nullable OpenTelemetry sdk() {
    if (found == null) {
      found = GlobalOtelLookup.ifSet();
    }
    return found;
  }
}
