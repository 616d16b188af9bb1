package io.kafkadedup.internal.report.otel;

import io.kafkadedup.internal.cache.CacheFailure;
import io.kafkadedup.internal.config.Settings;
import io.kafkadedup.internal.report.Sink;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.DoubleHistogram;
import io.opentelemetry.api.metrics.DoubleHistogramBuilder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Times the calls of a cache, and counts its failures and evictions. */
final class CacheMetrics implements Sink {
  /** From a batch in a local cache to a time-out of Redis. */
  private static final List<Double> BUCKETS =
      List.of(
          0.00001, 0.00005, 0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1,
          0.25, 0.5, 1.0, 2.5, 5.0);

  private final Map<String, Attributes> byErrorType = new HashMap<>();
  private final Telemetry telemetry;
  private final boolean local;
  private final Attributes attributes;
  private final Counter errors;
  private final Counter evictions;
  private @Nullable DoubleHistogram duration;

  CacheMetrics(Telemetry telemetry, Settings settings, boolean local) {
    this.telemetry = telemetry;
    this.local = local;
    attributes = Labels.ofCache(settings, settings.group());
    errors = new Counter(telemetry, "kafka.dedup.cache.errors", "{call}", "Failed cache calls");
    evictions =
        new Counter(
            telemetry,
            "kafka.dedup.cache.evictions",
            "{id}",
            "Ids pushed out of a local cache before their TTL");
  }

  @Override
  public void start() {
    if (local) {
      // A backend sees no increase in a series that is born with its first count.
      evictions.add(0, attributes);
    }
    connect();
  }

  @Override
  public void cacheCalled(long nanos, @Nullable Throwable failure) {
    Attributes call = attributes;
    if (failure != null) {
      call =
          byErrorType.computeIfAbsent(
              CacheFailure.kindOf(failure),
              kind -> attributes.toBuilder().put("error.type", kind).build());
      errors.add(1, call);
    }
    connect();
    if (duration != null) {
      duration.record(nanos / 1e9, call);
    }
  }

  @Override
  public void evicted(long ids) {
    evictions.add(ids, attributes);
  }

  @Override
  public void close() {
    connect();
  }

  private void connect() {
    OpenTelemetry openTelemetry = duration == null ? telemetry.find() : null;
    if (openTelemetry == null) {
      return;
    }
    errors.connect();
    evictions.connect();
    DoubleHistogramBuilder builder =
        openTelemetry
            .getMeter(Telemetry.SCOPE)
            .histogramBuilder("kafka.dedup.cache.duration")
            .setUnit("s")
            .setDescription("The time of one cache call, which usually serves a whole poll");
    try {
      builder = builder.setExplicitBucketBoundariesAdvice(BUCKETS);
    } catch (NoSuchMethodError expected) {
      // Before API 1.32, the SDK's own buckets must do.
    }
    duration = builder.build();
  }
}
