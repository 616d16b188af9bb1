package io.kafkadedup.internal.wiring;

import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.config.DedupSettings;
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
import io.kafkadedup.internal.report.log.LowCardinalityKeyWarner;
import io.kafkadedup.internal.report.log.MissingIdWarner;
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
    List<DedupListener> sinks = new ArrayList<>();
    sinks.add(new MissingIdWarner(settings, clock));
    sinks.add(new LowCardinalityKeyWarner(settings, clock));
    sinks.add(new CacheOutageLogger(settings, clock));
    sinks.add(new DuplicateLogger(settings));
    if (cache != null) {
      sinks.add(new EvictionWarner(settings, cache, clock));
    }
    sinks.add(new TopicBeans(settings));
    sinks.add(new CacheBeans(settings, cache));
    if (settings.hasJournal()) {
      sinks.add(new JournalBeans(settings));
    }
    addTelemetry(sinks, settings, cache, clock, backend -> new RecordMetrics(backend, settings));
    return new CompositeListener(sinks, cache);
  }

  /** The same for a Deduplicator, which tells its callers of failures and so logs none. */
  public static OnceReporter openOnce(
      DedupSettings settings, @Nullable LocalCacheStats cache, LongSupplier clock) {
    List<DedupListener> sinks = new ArrayList<>();
    sinks.add(new OnceBeans(settings));
    sinks.add(new CacheBeans(settings, cache));
    addTelemetry(sinks, settings, cache, clock, backend -> new OnceMetrics(backend, settings));
    return new OnceReporter(new CompositeListener(sinks, cache));
  }

  /** OpenTelemetry comes first, so that Micrometer knows at each report whether it exports. */
  private static void addTelemetry(
      List<DedupListener> sinks,
      DedupSettings settings,
      @Nullable LocalCacheStats cache,
      LongSupplier clock,
      Function<MeterSinkLocator, DedupListener> outcomes) {
    Class<?> api = ifPresent(API);
    checkHandedOver(settings, api);
    DoubleExportGuard overlap = new DoubleExportGuard();
    List<MeterSinkLocator> backends = new ArrayList<>();
    if (api != null) {
      try {
        OtelSinkLocator telemetry = new OtelSinkLocator(settings, overlap);
        backends.add(telemetry);
        if (settings.spansPerSecond() > 0) {
          sinks.add(telemetry.spans(clock));
        }
      } catch (RuntimeException | LinkageError e) {
        cannotUse("OpenTelemetry API", e);
      }
    }
    if (ifPresent(MICROMETER) != null) {
      try {
        backends.add(new MicrometerSinkLocator(overlap));
      } catch (RuntimeException | LinkageError e) {
        cannotUse("Micrometer", e);
      }
    }
    for (MeterSinkLocator backend : backends) {
      sinks.add(outcomes.apply(backend));
      sinks.add(new CacheMetrics(backend, settings, cache));
      if (settings.hasJournal()) {
        sinks.add(new JournalMetrics(backend, settings));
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

  private static void checkHandedOver(DedupSettings settings, @Nullable Class<?> api) {
    Object given = settings.openTelemetry();
    if (given != null && (api == null || !api.isInstance(given))) {
      throw new ConfigException(
          String.format(
              "%s takes an %s from a class loader that kafka-dedup can see, but was given a %s",
              settings.spell("opentelemetry"), API, given.getClass().getName()));
    }
  }
}
