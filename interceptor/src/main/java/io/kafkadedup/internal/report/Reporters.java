package io.kafkadedup.internal.report;

import io.kafkadedup.internal.cache.LocalCache;
import io.kafkadedup.internal.config.Settings;
import io.kafkadedup.internal.report.jmx.CacheBeans;
import io.kafkadedup.internal.report.jmx.TopicBeans;
import io.kafkadedup.internal.report.log.DuplicateLog;
import io.kafkadedup.internal.report.log.EvictionLog;
import io.kafkadedup.internal.report.log.MissingIdLog;
import io.kafkadedup.internal.report.log.OutageLog;
import io.kafkadedup.internal.report.otel.Telemetry;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Makes a consumer's reporter. */
public final class Reporters {
  private static final String API = "io.opentelemetry.api.OpenTelemetry";

  private Reporters() {}

  /**
   * Returns a reporter that never throws. The clock gives epoch milliseconds.
   *
   * @throws ConfigException if what was handed over as {@code opentelemetry} is something else
   */
  public static Reporter open(Settings settings, @Nullable LocalCache cache, LongSupplier clock) {
    List<Sink> sinks = new ArrayList<>();
    sinks.add(new MissingIdLog(settings, clock));
    sinks.add(new OutageLog(settings, clock));
    sinks.add(new DuplicateLog(settings));
    if (cache != null) {
      sinks.add(new EvictionLog(settings, cache, clock));
    }
    sinks.add(new TopicBeans(settings));
    sinks.add(new CacheBeans(settings, cache));
    Class<?> api = openTelemetryApi();
    checkHandedOver(settings, api);
    if (api != null) {
      try {
        sinks.addAll(Telemetry.sinks(settings, cache, clock));
      } catch (RuntimeException | LinkageError e) {
        LoggerFactory.getLogger(Reporters.class)
            .warn("This OpenTelemetry API cannot be used: {}", Failures.describe(e));
      }
    }
    return new Fanout(sinks, cache);
  }

  private static @Nullable Class<?> openTelemetryApi() {
    try {
      return Class.forName(API, false, Reporters.class.getClassLoader());
    } catch (ClassNotFoundException | LinkageError e) {
      return null;
    }
  }

  private static void checkHandedOver(Settings settings, @Nullable Class<?> api) {
    Object given = settings.openTelemetry();
    if (given != null && (api == null || !api.isInstance(given))) {
      throw new ConfigException(
          String.format(
              "%s takes an %s from a class loader that kafka-dedup can see, but was given a %s",
              settings.spell("opentelemetry"), API, given.getClass().getName()));
    }
  }
}
