package io.kafkadedup.agent.otel;

import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.opentelemetry.sdk.resources.Resource;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;

/** Builds an SDK from the {@code OTEL_*} settings, and has it flushed at exit. */
final class SdkStarter {
  private static final long FLUSH_SECONDS = 5;

  private SdkStarter() {}

  static OpenTelemetry start(Map<String, String> overrides) {
    // Without an instance id, the series of a fleet's JVMs would overwrite each other.
    Resource instance =
        Resource.builder().put("service.instance.id", UUID.randomUUID().toString()).build();
    // Built apart, because a span processor that is given working meters registers a callback at
    // its first span, which holds on to the class loader of whichever application made that.
    // Tracing is first: should the rest fail, it is left idle, where metrics would keep exporting.
    OpenTelemetrySdk sdk =
        OpenTelemetrySdk.builder()
            .setTracerProvider(buildWithout("metrics", overrides, instance).getSdkTracerProvider())
            .setMeterProvider(buildWithout("traces", overrides, instance).getSdkMeterProvider())
            .build();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> flush(sdk), "kafka-dedup-exit"));
    return sdk;
  }

  @SuppressWarnings("UnusedException")
  private static OpenTelemetrySdk buildWithout(
      String signal, Map<String, String> overrides, Resource instance) {
    try {
      return AutoConfiguredOpenTelemetrySdk.builder()
          .setServiceClassLoader(SdkStarter.class.getClassLoader())
          .addPropertiesCustomizer(given -> overrides)
          .addPropertiesCustomizer(given -> Map.of("otel." + signal + ".exporter", "none"))
          .addResourceCustomizer((resource, config) -> instance.merge(resource))
          .disableShutdownHook()
          .build()
          .getOpenTelemetrySdk();
    } catch (RuntimeException e) {
      // The cause is left out, and so is a message about headers: both may quote a credential.
      String message = String.valueOf(e.getMessage());
      throw new IllegalArgumentException(
          message.toLowerCase(Locale.ROOT).contains("header")
              ? "OTEL_EXPORTER_OTLP_HEADERS is not a list of NAME=VALUE"
              : "An OTEL_* setting is bad: " + message);
    }
  }

  /** The SDK's shutdown blocks on a dead collector, so it gets a thread that may be abandoned. */
  private static void flush(OpenTelemetrySdk sdk) {
    Thread flusher = new Thread(sdk::close, "kafka-dedup-flush");
    flusher.setDaemon(true);
    flusher.start();
    try {
      TimeUnit.SECONDS.timedJoin(flusher, FLUSH_SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
