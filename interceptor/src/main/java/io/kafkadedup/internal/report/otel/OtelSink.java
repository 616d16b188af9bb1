package io.kafkadedup.internal.report.otel;

import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.report.metrics.DedupMetric;
import io.kafkadedup.internal.report.metrics.MeterSink;
import io.kafkadedup.internal.report.metrics.MetricLabels;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.AttributesBuilder;
import io.opentelemetry.api.metrics.DoubleHistogram;
import io.opentelemetry.api.metrics.DoubleHistogramBuilder;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.api.metrics.MeterProvider;

/** Makes instruments in an OpenTelemetry SDK. */
final class OtelSink implements MeterSink {
  private final OpenTelemetry openTelemetry;
  private final Meter meter;

  private final CacheSizeGauges gauges;

  OtelSink(OpenTelemetry openTelemetry, CacheSizeGauges gauges) {
    this.gauges = gauges;
    this.openTelemetry = openTelemetry;
    meter = openTelemetry.getMeter(OtelSinkLocator.SCOPE);
  }

  /** A label without a value is left out. */
  static Attributes attributes(MetricLabels labels) {
    AttributesBuilder attributes = Attributes.builder();
    labels
        .values()
        .forEach(
            (name, value) -> {
              if (value != null) {
                attributes.put(name, value);
              }
            });
    return attributes.build();
  }

  /** An SDK that is there only for traces, as Spring Boot's is, hands out the no-op meter. */
  boolean exports() {
    return meter.getClass() != MeterProvider.noop().get(OtelSinkLocator.SCOPE).getClass();
  }

  @Override
  public Instrument counter(DedupMetric metric, MetricLabels labels) {
    Attributes attributes = attributes(labels);
    LongCounter counter =
        meter
            .counterBuilder(metric.fullName)
            .setUnit(metric.unit)
            .setDescription(metric.description)
            .build();
    counter.add(0, attributes);
    return new Instrument() {
      @Override
      public void record(long count) {
        counter.add(count, attributes);
      }
    };
  }

  @Override
  public Instrument timer(DedupMetric metric, MetricLabels labels) {
    Attributes attributes = attributes(labels);
    DoubleHistogramBuilder builder =
        meter
            .histogramBuilder(metric.fullName)
            .setUnit(metric.unit)
            .setDescription(metric.description);
    try {
      builder = builder.setExplicitBucketBoundariesAdvice(metric.buckets());
    } catch (NoSuchMethodError expected) {
      // Before API 1.32, the SDK's own buckets must do.
    }
    DoubleHistogram histogram = builder.build();
    return new Instrument() {
      @Override
      public void record(long nanos) {
        histogram.record(nanos / 1e9, attributes);
      }
    };
  }

  @Override
  public Instrument size(MetricLabels labels, LocalCacheStats cache) {
    CacheSizeGauges.CacheSizeGauge gauge = gauges.add(openTelemetry, attributes(labels), cache);
    return new Instrument() {
      @Override
      public void close() {
        gauge.remove(cache);
      }
    };
  }
}
