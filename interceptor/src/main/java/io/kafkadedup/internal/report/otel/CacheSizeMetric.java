package io.kafkadedup.internal.report.otel;

import io.kafkadedup.internal.cache.LocalCache;
import io.kafkadedup.internal.config.Settings;
import io.kafkadedup.internal.report.Sink;
import io.opentelemetry.api.OpenTelemetry;
import org.jspecify.annotations.Nullable;

/** One consumer's share in a {@link SizeGauge}. */
final class CacheSizeMetric implements Sink {
  private final Telemetry telemetry;
  private final Settings settings;
  private final LocalCache cache;
  private @Nullable SizeGauge gauge;

  CacheSizeMetric(Telemetry telemetry, Settings settings, LocalCache cache) {
    this.telemetry = telemetry;
    this.settings = settings;
    this.cache = cache;
  }

  @Override
  public void start() {
    OpenTelemetry openTelemetry = gauge == null ? telemetry.find() : null;
    if (openTelemetry != null) {
      gauge = SizeGauge.join(openTelemetry, Labels.ofCache(settings, null), cache);
    }
  }

  @Override
  public void cacheCalled(long nanos, @Nullable Throwable failure) {
    start();
  }

  @Override
  public void close() {
    if (gauge != null) {
      gauge.leave(cache);
      gauge = null;
    }
  }
}
