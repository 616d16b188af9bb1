package io.kafkadedup.internal.wiring;

import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.hint.LowCardinalityKeyWarner;
import io.kafkadedup.internal.hint.MissingIdWarner;
import io.kafkadedup.internal.report.CompositeListener;
import io.kafkadedup.internal.report.DedupListener;
import io.kafkadedup.internal.report.FailureDescriptions;
import io.kafkadedup.internal.report.OnceReporter;
import io.kafkadedup.internal.report.Reporter;
import io.kafkadedup.internal.report.jmx.CacheBeans;
import io.kafkadedup.internal.report.jmx.JournalBeans;
import io.kafkadedup.internal.report.jmx.OnceBeans;
import io.kafkadedup.internal.report.jmx.TopicBeans;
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

/** Makes a consumer's reporter. */
public final class ListenerFactory {
  private static final String API = "io.opentelemetry.api.OpenTelemetry";
  private static final String MICROMETER = "io.micrometer.core.instrument.Metrics";

  private ListenerFactory() {}

  /**
   * Returns a reporter that never throws. The clock gives epoch milliseconds.
   *
   * @throws ConfigException if what was handed over as {@code opentelemetry} is something else
   */
  public static Reporter open(
      DedupSettings settings, @Nullable LocalCacheStats cache, LongSupplier clock) {
    List<DedupListener> listeners = new ArrayList<>();
    listeners.add(new MissingIdWarner(settings, clock));
    listeners.add(new LowCardinalityKeyWarner(settings, clock));
    listeners.add(new CacheOutageLogger(settings, clock));
    listeners.add(new DuplicateLogger(settings));
    if (cache != null) {
      listeners.add(new EvictionWarner(settings, cache, clock));
    }
    listeners.add(new TopicBeans(settings));
    listeners.add(new CacheBeans(settings, cache));
    if (settings.hasJournal()) {
      listeners.add(new JournalBeans(settings));
    }
    addTelemetry(
        listeners, settings, cache, clock, locator -> new RecordMetrics(locator, settings));
    return new CompositeListener(listeners, cache);
  }

  /** The same for a Deduplicator, which tells its callers of failures and so logs none. */
  public static OnceReporter openOnce(
      DedupSettings settings, @Nullable LocalCacheStats cache, LongSupplier clock) {
    List<DedupListener> listeners = new ArrayList<>();
    listeners.add(new OnceBeans(settings));
    listeners.add(new CacheBeans(settings, cache));
    addTelemetry(listeners, settings, cache, clock, locator -> new OnceMetrics(locator, settings));
    return new OnceReporter(new CompositeListener(listeners, cache));
  }

  /** OpenTelemetry comes first, so that Micrometer knows at each report whether it exports. */
  private static void addTelemetry(
      List<DedupListener> listeners,
      DedupSettings settings,
      @Nullable LocalCacheStats cache,
      LongSupplier clock,
      Function<MeterSinkLocator, DedupListener> outcomes) {
    Class<?> api = ifPresent(API);
    checkSuppliedOpenTelemetry(settings, api);
    DoubleExportGuard guard = new DoubleExportGuard();
    List<MeterSinkLocator> locators = new ArrayList<>();
    if (api != null) {
      try {
        OtelSinkLocator telemetry = new OtelSinkLocator(settings, guard);
        locators.add(telemetry);
        if (settings.spansPerSecond() > 0) {
          listeners.add(telemetry.spans(clock));
        }
      } catch (RuntimeException | LinkageError e) {
        cannotUse("OpenTelemetry API", e);
      }
    }
    if (ifPresent(MICROMETER) != null) {
      try {
        locators.add(new MicrometerSinkLocator(guard));
      } catch (RuntimeException | LinkageError e) {
        cannotUse("Micrometer", e);
      }
    }
    for (MeterSinkLocator locator : locators) {
      listeners.add(outcomes.apply(locator));
      listeners.add(new CacheMetrics(locator, settings, cache));
      if (settings.hasJournal()) {
        listeners.add(new JournalMetrics(locator, settings));
      }
    }
  }

  private static void cannotUse(String library, Throwable failure) {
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

  private static void checkSuppliedOpenTelemetry(DedupSettings settings, @Nullable Class<?> api) {
    Object given = settings.openTelemetry();
    if (given != null && (api == null || !api.isInstance(given))) {
      throw new ConfigException(
          String.format(
              "%s takes an %s from a class loader that kafka-dedup can see, but was given a %s",
              settings.fullName("opentelemetry"), API, given.getClass().getName()));
    }
  }
}
