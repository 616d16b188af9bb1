package io.kafkadedup.internal.report.otel;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.report.metrics.DoubleExportGuard;
import io.kafkadedup.internal.report.metrics.MeterSink;
import io.kafkadedup.internal.report.metrics.MeterSinkLocator;
import io.opentelemetry.api.OpenTelemetry;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds one consumer's OpenTelemetry: the one in its settings, or else the global one once that is
 * set.
 */
public final class OtelSinkLocator implements MeterSinkLocator {
  /** The instrumentation scope. */
  static final String SCOPE = "io.kafkadedup";

  private final DedupSettings settings;
  private final CacheSizeGauges gauges;
  private final DoubleExportGuard guard;
  private @Nullable OpenTelemetry found;
  private List<MeterSink> sinks = List.of();

  /** Calls no SDK. */
  public OtelSinkLocator(DedupSettings settings, CacheSizeGauges gauges, DoubleExportGuard guard) {
    this.gauges = gauges;
    this.settings = settings;
    this.guard = guard;
    found = (OpenTelemetry) settings.openTelemetry();
  }

  /** Creates the listener that gives each duplicate a span. */
  public DedupListener spans(LongSupplier clock) {
    return new DuplicateSpans(this, settings, clock);
  }

  @Override
  public List<MeterSink> find() {
    OpenTelemetry openTelemetry = sinks.isEmpty() ? sdk() : null;
    if (openTelemetry != null) {
      OtelSink made = new OtelSink(openTelemetry, gauges);
      guard.openTelemetryExports =
          made.exports()
              && (settings.openTelemetry() != null || !GlobalOtelLookup.agentDropsMetrics());
      sinks = List.of(made);
    }
    return sinks;
  }

  @Override
  public boolean hasEarlierCounts() {
    return guard.micrometerHasExported;
  }

  /** Null until there is one. */
  @Nullable OpenTelemetry sdk() {
    if (found == null) {
      found = GlobalOtelLookup.ifSet();
    }
    return found;
  }
}
