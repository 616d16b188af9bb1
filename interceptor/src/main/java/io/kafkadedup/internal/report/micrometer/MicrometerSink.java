package io.kafkadedup.internal.report.micrometer;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.kafkadedup.internal.SharedRegistry.SharedReference;
import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.report.CacheSizeSum;
import io.kafkadedup.internal.report.metrics.DedupMetric;
import io.kafkadedup.internal.report.metrics.MeterSink;
import io.kafkadedup.internal.report.metrics.MetricLabels;
import io.kafkadedup.internal.report.micrometer.SharedMeterRegistry.SharedMeter;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Makes meters in a registry. None has a base unit, which Prometheus would add to its name. */
final class MicrometerSink implements MeterSink {
  private final MeterRegistry registry;

  private final SharedMeterRegistry sharedMeters;

  MicrometerSink(MeterRegistry registry, SharedMeterRegistry sharedMeters) {
    this.sharedMeters = sharedMeters;
    this.registry = registry;
  }

  @Override
  public Instrument counter(DedupMetric metric, MetricLabels labels) {
    Counter.Builder builder =
        Counter.builder(metric.fullName).description(metric.description).tags(tags(labels));
    SharedReference<SharedMeter> shared =
        sharedMeters.acquire(registry, metric, labels, caches -> builder.register(registry));
    Counter counter = (Counter) shared.get().meter();
    return new Instrument() {
      @Override
      public void record(long count) {
        counter.increment((double) count);
      }

      @Override
      public void close() {
        shared.release();
      }
    };
  }

  @Override
  public Instrument timer(DedupMetric metric, MetricLabels labels) {
    Timer.Builder builder =
        Timer.builder(metric.fullName)
            .description(metric.description)
            .tags(tags(labels))
            .serviceLevelObjectives(buckets(metric));
    SharedReference<SharedMeter> shared =
        sharedMeters.acquire(registry, metric, labels, caches -> builder.register(registry));
    Timer timer = (Timer) shared.get().meter();
    return new Instrument() {
      @Override
      public void record(long nanos) {
        timer.record(nanos, NANOSECONDS);
      }

      @Override
      public void close() {
        shared.release();
      }
    };
  }

  @Override
  public Instrument size(MetricLabels labels, LocalCacheStats cache) {
    SharedReference<SharedMeter> shared =
        sharedMeters.acquire(
            registry,
            DedupMetric.CACHE_SIZE,
            labels,
            caches ->
                Gauge.builder(DedupMetric.CACHE_SIZE.fullName, caches, CacheSizeSum::size)
                    .description(DedupMetric.CACHE_SIZE.description)
                    .tags(tags(labels))
                    .register(registry));
    shared.get().caches.add(cache);
    return new Instrument() {
      @Override
      public void close() {
        shared.get().caches.remove(cache);
        shared.release();
      }
    };
  }

  private static Duration[] buckets(DedupMetric metric) {
    return metric.buckets().stream()
        .map(seconds -> Duration.ofNanos(Math.round(seconds * 1e9)))
        .toArray(Duration[]::new);
  }

  /** Prometheus's registry wants the same tags on all meters of a name, and some refuse "". */
  private static List<Tag> tags(MetricLabels labels) {
    List<Tag> tags = new ArrayList<>();
    labels
        .values()
        .forEach((name, value) -> tags.add(Tag.of(name, value == null ? "none" : value)));
    return tags;
  }
}
