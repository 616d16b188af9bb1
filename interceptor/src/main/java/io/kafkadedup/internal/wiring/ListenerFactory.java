package io.kafkadedup.internal.wiring;

import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.hint.ConflictDetector;
import io.kafkadedup.internal.hint.ContentKeyWarner;
import io.kafkadedup.internal.hint.LowCardinalityKeyWarner;
import io.kafkadedup.internal.hint.MissingIdWarner;
import io.kafkadedup.internal.hint.RedeliveryLoopWarner;
import io.kafkadedup.internal.report.CompositeListener;
import io.kafkadedup.internal.report.FailureDescriptions;
import io.kafkadedup.internal.report.jmx.JmxListener;
import io.kafkadedup.internal.report.log.CacheOutageLogger;
import io.kafkadedup.internal.report.log.DuplicateLogger;
import io.kafkadedup.internal.report.log.EvictionWarner;
import io.kafkadedup.internal.report.metrics.CacheMetrics;
import io.kafkadedup.internal.report.metrics.DoubleExportGuard;
import io.kafkadedup.internal.report.metrics.JournalMetrics;
import io.kafkadedup.internal.report.metrics.MeterSinkLocator;
import io.kafkadedup.internal.report.metrics.OnceMetrics;
import io.kafkadedup.internal.report.metrics.RecordMetrics;
import io.kafkadedup.internal.report.micrometer.MicrometerSinkLocator;
import io.kafkadedup.internal.report.otel.OtelSinkLocator;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Chooses the listeners of one consumer or {@code Deduplicator}: logs, JMX and metrics. */
final class ListenerFactory {
  private static final String OPENTELEMETRY_API = "io.opentelemetry.api.OpenTelemetry";
  private static final String MICROMETER = "io.micrometer.core.instrument.Metrics";

  private final List<DedupListener> listeners = new ArrayList<>();
  private final DedupRuntime runtime;
  private final DedupSettings settings;
  private final @Nullable LocalCacheStats cache;
  private final LongSupplier clock;

  /** The cache is null unless it is in this JVM. Use a factory for one listener only. */
  ListenerFactory(
      DedupRuntime runtime,
      DedupSettings settings,
      @Nullable LocalCacheStats cache,
      LongSupplier clock) {
    this.runtime = runtime;
    this.settings = settings;
    this.cache = cache;
    this.clock = clock;
  }

  /**
   * The started listener of an interceptor or transform.
   *
   * @throws ConfigException if the setting {@code opentelemetry} holds some other kind of object
   */
  DedupListener forRecords() {
    // First, as other listeners read the conflicts that it counts on each batch.
    listeners.add(new ConflictDetector(settings, clock));
    listeners.add(new ContentKeyWarner(settings));
    listeners.add(new MissingIdWarner(settings, clock));
    listeners.add(new LowCardinalityKeyWarner(settings, clock));
    listeners.add(new RedeliveryLoopWarner(settings, clock));
    listeners.add(new CacheOutageLogger(settings, clock));
    listeners.add(new DuplicateLogger(settings));
    if (cache != null) {
      listeners.add(new EvictionWarner(settings, cache.evictions(), clock));
    }
    listeners.add(new JmxListener(runtime.mbeans(), settings, cache, /* isDeduplicator= */ false));
    return startWithMetrics(locator -> new RecordMetrics(locator, settings));
  }

  /** The same for a {@code Deduplicator}. It throws failures to its callers, so it logs none. */
  DedupListener forOnce() {
    listeners.add(new JmxListener(runtime.mbeans(), settings, cache, /* isDeduplicator= */ true));
    return startWithMetrics(locator -> new OnceMetrics(locator, settings));
  }

  private DedupListener startWithMetrics(Function<MeterSinkLocator, DedupListener> outcomeMetrics) {
    for (MeterSinkLocator locator : findMetricsLibraries()) {
      listeners.add(outcomeMetrics.apply(locator));
      listeners.add(new CacheMetrics(locator, settings, cache));
      if (settings.hasJournal()) {
        listeners.add(new JournalMetrics(locator, settings));
      }
    }
    DedupListener composite = new CompositeListener(listeners, cache);
    composite.start();
    return composite;
  }

  /**
   * Also adds the listener for spans. OpenTelemetry comes first, because at each event the {@link
   * DoubleExportGuard} must already know whether it exports when Micrometer asks.
   */
  private List<MeterSinkLocator> findMetricsLibraries() {
    Class<?> api = ifPresent(OPENTELEMETRY_API);
    checkSuppliedOpenTelemetry(api);
    DoubleExportGuard guard = new DoubleExportGuard();
    List<MeterSinkLocator> locators = new ArrayList<>();
    if (api != null) {
      try {
        OtelSinkLocator otel = new OtelSinkLocator(settings, runtime.otelGauges(), guard);
        locators.add(otel);
        if (settings.spansPerSecond() > 0) {
          listeners.add(otel.spans(clock));
        }
      } catch (RuntimeException | LinkageError e) {
        warnUnusable("OpenTelemetry API", e);
      }
    }
    if (ifPresent(MICROMETER) != null) {
      try {
        locators.add(new MicrometerSinkLocator(runtime.micrometerMeters(), guard));
      } catch (RuntimeException | LinkageError e) {
        warnUnusable("Micrometer", e);
      }
    }
    return locators;
  }

  private static void warnUnusable(String library, Throwable failure) {
    LoggerFactory.getLogger(ListenerFactory.class)
        .warn("This {} cannot be used: {}", library, FailureDescriptions.describe(failure));
  }

  private static @Nullable Class<?> ifPresent(String name) {
    try {
      return Class.forName(name, false, ListenerFactory.class.getClassLoader());
    } catch (ClassNotFoundException | LinkageError e) {
      return null;
    }
  }

  private void checkSuppliedOpenTelemetry(@Nullable Class<?> api) {
    Object supplied = settings.openTelemetry();
    if (supplied != null && (api == null || !api.isInstance(supplied))) {
      throw new ConfigException(
          String.format(
              "%s takes an %s from a class loader that kafka-dedup can see, but was given a %s",
              settings.fullName("opentelemetry"),
              OPENTELEMETRY_API,
              supplied.getClass().getName()));
    }
  }
}
