package io.kafkadedup.internal.report.otel;

import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.report.CacheSizeSum;
import io.kafkadedup.internal.report.metrics.DedupMetric;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.ObservableLongGauge;
import io.opentelemetry.api.metrics.ObservableLongMeasurement;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * The one callback that reports a cache's size to an SDK, for all the consumers that share both.
 */
final class CacheSizeGauge {
  /**
   * A short job closes its consumer before the only export, at exit, so the callback stays for one
   * more collection. Not in a container, where it would pin the class loader of an application.
   */
  private static final boolean LINGERS =
      ConsumerRecord.class.getClassLoader() == ClassLoader.getSystemClassLoader();

  /** Weak, because an SDK that is shut down never makes that collection. */
  private static final List<WeakReference<CacheSizeGauge>> OPEN = new ArrayList<>();

  private final CacheSizeSum caches = new CacheSizeSum();
  private final OpenTelemetry openTelemetry;
  private final Attributes attributes;
  private @Nullable ObservableLongGauge callback;
  private long sizeAtLastClose;

  private CacheSizeGauge(OpenTelemetry openTelemetry, Attributes attributes) {
    this.openTelemetry = openTelemetry;
    this.attributes = attributes;
  }

  @SuppressWarnings("ReferenceEquality")
  static synchronized CacheSizeGauge join(
      OpenTelemetry openTelemetry, Attributes attributes, LocalCacheStats cache) {
    OPEN.removeIf(reference -> reference.get() == null);
    for (WeakReference<CacheSizeGauge> reference : OPEN) {
      CacheSizeGauge open = reference.get();
      if (open != null
          && open.openTelemetry == openTelemetry
          && open.attributes.equals(attributes)) {
        open.caches.add(cache);
        return open;
      }
    }
    CacheSizeGauge gauge = new CacheSizeGauge(openTelemetry, attributes);
    gauge.caches.add(cache);
    gauge.callback =
        openTelemetry
            .getMeter(OtelSinkLocator.SCOPE)
            .gaugeBuilder(DedupMetric.CACHE_SIZE.fullName)
            .ofLongs()
            .setUnit(DedupMetric.CACHE_SIZE.unit)
            .setDescription(DedupMetric.CACHE_SIZE.description)
            .buildWithCallback(gauge::observe);
    OPEN.add(new WeakReference<>(gauge));
    return gauge;
  }

  void leave(LocalCacheStats cache) {
    long size = LINGERS ? caches.size() : 0;
    synchronized (CacheSizeGauge.class) {
      sizeAtLastClose = size;
      caches.remove(cache);
    }
    if (!LINGERS) {
      closeIfUnused();
    }
  }

  private void observe(ObservableLongMeasurement measurement) {
    long size = caches.size();
    synchronized (CacheSizeGauge.class) {
      size = caches.isEmpty() ? sizeAtLastClose : size;
    }
    measurement.record(size, attributes);
    closeIfUnused();
  }

  private void closeIfUnused() {
    ObservableLongGauge unused;
    synchronized (CacheSizeGauge.class) {
      if (!caches.isEmpty() || callback == null) {
        return;
      }
      OPEN.removeIf(reference -> equals(reference.get()));
      unused = callback;
      callback = null;
    }
    unused.close();
  }
}
