package io.kafkadedup.internal.report.micrometer;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.SharedRegistry;
import io.kafkadedup.internal.SharedRegistry.Lifecycle;
import io.kafkadedup.internal.SharedRegistry.SharedReference;
import io.kafkadedup.internal.report.CacheSizeSum;
import io.kafkadedup.internal.report.metrics.DedupMetric;
import io.kafkadedup.internal.report.metrics.MetricLabels;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Counts the consumers that use each of our Micrometer meters. A gauge is removed with its last
 * user, because it would keep our class loader from being collected. Other meters stay for the next
 * scrape and the next consumer, up to a limit: Micrometer has none of its own, and some
 * applications keep creating new groups.
 */
public final class SharedMeterRegistry {
  private static final int MAX_IDLE = 1000;

  private final SharedRegistry<List<Object>, SharedMeter> meters =
      new SharedRegistry<>(
          new Lifecycle<>() {
            @Override
            public void onFirstUse(SharedMeter shared) {
              // Also for a meter that was idle: the application may have cleared its registry.
              shared.meter = shared.register.apply(shared.caches);
            }

            @Override
            public boolean lingers(SharedMeter shared) {
              return !(shared.meter instanceof Gauge);
            }

            @Override
            public void onRemove(SharedMeter shared) {
              shared.registry.remove(shared.meter());
            }
          },
          MAX_IDLE);

  /** The function registers the meter. A gauge measures the caches that it is passed. */
  SharedReference<SharedMeter> acquire(
      MeterRegistry registry,
      DedupMetric metric,
      MetricLabels labels,
      Function<CacheSizeSum, Meter> register) {
    return meters.acquire(
        List.of(registry, metric, labels.values()), () -> new SharedMeter(registry, register));
  }

  /** One metric with one set of labels in one of the application's registries. */
  static final class SharedMeter {
    final CacheSizeSum caches = new CacheSizeSum();
    private final MeterRegistry registry;
    private final Function<CacheSizeSum, Meter> register;
    private @Nullable Meter meter;

    private SharedMeter(MeterRegistry registry, Function<CacheSizeSum, Meter> register) {
      this.registry = registry;
      this.register = register;
    }

    Meter meter() {
      return requireNonNull(meter);
    }
  }
}
