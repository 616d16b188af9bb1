package io.kafkadedup.internal.report.otel;

import com.google.errorprone.annotations.concurrent.GuardedBy;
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
 * The callbacks that report the sizes of local caches to OpenTelemetry. Consumers with the same SDK
 * and attributes share one callback, so that a cache which they share is counted once.
 *
 * <p>This is no {@code SharedRegistry}, because a callback ends at the SDK's next collection and
 * not with its last user, and must not keep an SDK alive that will never collect again.
 */
public final class CacheSizeGauges {
  /**
   * A short job closes its consumer before its only export, at exit, so a callback stays for one
   * more collection. Not so in a container, where it would pin an undeployed application's loader.
   */
  private static final boolean LINGERS =
      ConsumerRecord.class.getClassLoader() == ClassLoader.getSystemClassLoader();

  @GuardedBy("this")
  private final List<WeakReference<CacheSizeGauge>> gauges = new ArrayList<>();

  /** Reports the cache's size until {@link CacheSizeGauge#remove} is called with it. */
  @SuppressWarnings("ReferenceEquality")
  synchronized CacheSizeGauge add(
      OpenTelemetry openTelemetry, Attributes attributes, LocalCacheStats cache) {
    gauges.removeIf(reference -> reference.get() == null);
    for (WeakReference<CacheSizeGauge> reference : gauges) {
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
    gauge.register();
    gauges.add(new WeakReference<>(gauge));
    return gauge;
  }

  /** One callback, which reports the total size of the caches that were added to it. */
  final class CacheSizeGauge {
    private final CacheSizeSum caches = new CacheSizeSum();
    private final OpenTelemetry openTelemetry;
    private final Attributes attributes;

    @GuardedBy("CacheSizeGauges.this")
    private @Nullable ObservableLongGauge callback;

    @GuardedBy("CacheSizeGauges.this")
    private long sizeAtLastClose;

    private CacheSizeGauge(OpenTelemetry openTelemetry, Attributes attributes) {
      this.openTelemetry = openTelemetry;
      this.attributes = attributes;
    }

    private void register() {
      synchronized (CacheSizeGauges.this) {
        callback =
            openTelemetry
                .getMeter(OtelSinkLocator.SCOPE)
                .gaugeBuilder(DedupMetric.CACHE_SIZE.fullName)
                .ofLongs()
                .setUnit(DedupMetric.CACHE_SIZE.unit)
                .setDescription(DedupMetric.CACHE_SIZE.description)
                .buildWithCallback(this::observe);
      }
    }

    void remove(LocalCacheStats cache) {
      long size = LINGERS ? caches.size() : 0;
      synchronized (CacheSizeGauges.this) {
        sizeAtLastClose = size;
        caches.remove(cache);
      }
      if (!LINGERS) {
        closeIfUnused();
      }
    }

    private void observe(ObservableLongMeasurement measurement) {
      long size = caches.size();
      synchronized (CacheSizeGauges.this) {
        size = caches.isEmpty() ? sizeAtLastClose : size;
      }
      measurement.record(size, attributes);
      closeIfUnused();
    }

    private void closeIfUnused() {
      ObservableLongGauge unused;
      synchronized (CacheSizeGauges.this) {
        if (!caches.isEmpty() || callback == null) {
          return;
        }
        gauges.removeIf(reference -> equals(reference.get()));
        unused = callback;
        callback = null;
      }
      unused.close();
    }
  }
}
