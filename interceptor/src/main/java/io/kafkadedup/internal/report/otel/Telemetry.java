package io.kafkadedup.internal.report.otel;

import io.kafkadedup.internal.cache.LocalCache;
import io.kafkadedup.internal.config.Settings;
import io.kafkadedup.internal.report.Sink;
import io.opentelemetry.api.OpenTelemetry;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One consumer's OpenTelemetry: the one handed over, or else the global one once it is there. */
public final class Telemetry {
  /** The instrumentation scope. */
  static final String SCOPE = "io.kafkadedup";

  private @Nullable OpenTelemetry found;

  private Telemetry(@Nullable OpenTelemetry given) {
    found = given;
  }

  /** Makes the sinks. None calls an SDK before it is started. */
  public static List<Sink> sinks(
      Settings settings, @Nullable LocalCache cache, LongSupplier clock) {
    Telemetry telemetry = new Telemetry((OpenTelemetry) settings.openTelemetry());
    List<Sink> sinks = new ArrayList<>();
    sinks.add(new RecordMetrics(telemetry, settings));
    sinks.add(new CacheMetrics(telemetry, settings, cache != null));
    if (cache != null) {
      sinks.add(new CacheSizeMetric(telemetry, settings, cache));
    }
    if (settings.spansPerSecond() > 0) {
      sinks.add(new DuplicateSpans(telemetry, settings, clock));
    }
    return sinks;
  }

  /** Null until there is one. */
  @Nullable OpenTelemetry find() {
    if (found == null) {
      found = Global.ifSet();
    }
    return found;
  }
}
