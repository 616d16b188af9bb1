package io.kafkadedup.it.benchmarks;

import io.kafkadedup.DedupInterceptor;
import io.kafkadedup.it.benchmarks.Workload.Shape;
import io.kafkadedup.it.support.RedisProxy;
import io.kafkadedup.it.support.RedisServer;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.jspecify.annotations.Nullable;

/** Makes the interceptors that are compared, with what they need: an SDK, and perhaps Redis. */
final class Subjects implements AutoCloseable {
  static final int ROOMY = 1_000_000;

  private final OpenTelemetrySdk telemetry =
      OpenTelemetrySdk.builder()
          .setMeterProvider(
              SdkMeterProvider.builder()
                  .registerMetricReader(InMemoryMetricReader.create())
                  .build())
          .setTracerProvider(
              SdkTracerProvider.builder()
                  .addSpanProcessor(BatchSpanProcessor.builder(SpanExporter.composite()).build())
                  .build())
          .build();
  private @Nullable RedisServer redis;
  private @Nullable RedisProxy slowRedis;

  /** A subject with an empty cache. A name that ends in {@code +1ms} has Redis behind a delay. */
  ConsumerInterceptor<Object, Object> make(String name, Shape shape, int maxIds) {
    return switch (name) {
      case "baseline" -> HandWritten.onCaffeine(shape, maxIds);
      case "camel" -> HandWritten.onCamel(shape, maxIds);
      case "baseline-redis", "baseline-redis+1ms" -> HandWritten.onRedis(shape, emptyRedis(name));
      case "redis", "redis+1ms" ->
          ours(
              "redis",
              shape,
              Map.of(
                  "dedup.redis.uri",
                  emptyRedis(name),
                  "dedup.namespace",
                  "benchmark",
                  "dedup.redis.timeout",
                  "10s"));
      default -> ours(name, shape, Map.of("dedup.cache.max.ids", maxIds));
    };
  }

  /** Without a namespace or a group, a local cache is private and goes when it is closed. */
  ConsumerInterceptor<Object, Object> ours(String cache, Shape shape, Map<String, ?> extra) {
    Map<String, Object> settings = new HashMap<>(extra);
    settings.put("dedup.cache.method", cache);
    settings.put("dedup.unique.key", shape.uniqueKey);
    settings.put("dedup.opentelemetry", telemetry);
    DedupInterceptor<Object, Object> interceptor = new DedupInterceptor<>();
    interceptor.configure(settings);
    return interceptor;
  }

  private String emptyRedis(String name) {
    if (redis == null) {
      redis = new RedisServer();
    }
    redis.call("FLUSHALL");
    if (name.endsWith("+1ms") && slowRedis == null) {
      slowRedis = new RedisProxy(redis);
      slowRedis.delay(Duration.ofMillis(1));
    }
    return slowRedis == null ? redis.uri() : slowRedis.uri();
  }

  static void checkDelivered(long delivered, long expected) {
    if (delivered != expected) {
      throw new IllegalStateException("delivered " + delivered + " records instead of " + expected);
    }
  }

  @Override
  public void close() {
    telemetry.close();
    if (slowRedis != null) {
      slowRedis.close();
    }
    if (redis != null) {
      redis.close();
    }
  }
}
