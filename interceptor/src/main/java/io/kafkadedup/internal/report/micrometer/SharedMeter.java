package io.kafkadedup.internal.report.micrometer;

import io.kafkadedup.internal.report.CacheSizeSum;
import io.kafkadedup.internal.report.metrics.DedupMetric;
import io.kafkadedup.internal.report.metrics.MetricLabels;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * A meter and the number of consumers that use it. A gauge goes with the last of them, because it
 * would pin our class loader. Other meters stay for the next scrape and the next consumer, but not
 * without end: a registry has no limit of its own, and some applications keep making new groups.
 */
final class SharedMeter<M extends Meter> {
  private static final int MAX_IDLE = 1000;
  private static final Map<List<Object>, SharedMeter<?>> ALL = new HashMap<>();
  private static final Set<SharedMeter<?>> IDLE = new LinkedHashSet<>();

  /** What a gauge measures. */
  final CacheSizeSum caches = new CacheSizeSum();

  final M meter;
  private final MeterRegistry registry;
  private final List<Object> key;
  private int users;

  private SharedMeter(
      MeterRegistry registry, List<Object> key, Function<CacheSizeSum, M> register) {
    this.registry = registry;
    this.key = key;
    this.meter = register.apply(caches);
  }

  @SuppressWarnings("unchecked") // A metric has one type of meter.
  static synchronized <M extends Meter> SharedMeter<M> acquire(
      MeterRegistry registry,
      DedupMetric metric,
      MetricLabels labels,
      Function<CacheSizeSum, M> register) {
    List<Object> key = List.of(registry, metric, labels.values());
    SharedMeter<M> shared = (SharedMeter<M>) ALL.get(key);
    // An idle one is asked for again, as the application may have cleared its registry since.
    if (shared == null || IDLE.remove(shared)) {
      shared = new SharedMeter<>(registry, key, register);
      ALL.put(key, shared);
    }
    shared.users++;
    return shared;
  }

  void release() {
    synchronized (SharedMeter.class) {
      if (--users > 0) {
        return;
      }
      if (meter instanceof Gauge) {
        remove();
      } else if (IDLE.add(this) && IDLE.size() > MAX_IDLE) {
        IDLE.iterator().next().remove();
      }
    }
  }

  private void remove() {
    IDLE.remove(this);
    ALL.remove(key);
    registry.remove(meter);
  }
}
