package io.kafkadedup.internal.report;

import static ch.qos.logback.classic.Level.WARN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.journal.SimulatedTopic;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import io.kafkadedup.internal.rule.RecordOutcome;
import io.opentelemetry.api.GlobalOpenTelemetry;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.metrics.MeterProvider;
import io.opentelemetry.api.trace.TracerProvider;
import io.opentelemetry.context.propagation.ContextPropagators;
import io.opentelemetry.sdk.metrics.data.HistogramPointData;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MetricsTest extends ReportFixture {
  private static final String METHOD = "dedup.cache.method";

  private final TestSdk otel = new TestSdk();

  @BeforeEach
  void handOver() {
    configuration.put("dedup.opentelemetry", otel.sdk);
  }

  @AfterEach
  void forgetGlobal() {
    GlobalOpenTelemetry.resetForTest();
  }

  @Test
  void recordsAreCountedByOutcomeWithZeroForTheRest() {
    poll(consumer(), "a", "b", "a", NONE);
    assertThat(otel.by("records", "dedup.outcome"))
        .hasToString("{bypassed=0, duplicate=1, no_id=1, redelivered=0, unchecked=0, unique=2}");
  }

  @Test
  void duplicatesAreCountedByTopicGroupAndActionAndNeverById() {
    poll(consumer("dedup.action=count", "dedup.telemetry.include.ids=true"), "a", "a", "a");

    assertThat(otel.by("duplicates", "dedup.action")).isEqualTo(Map.of("count", 2L));
    assertThat(TestSdk.map(otel.points("duplicates").get(0).getAttributes()))
        .isEqualTo(
            Map.of(
                "messaging.system", "kafka",
                "messaging.destination.name", "orders",
                "messaging.consumer.group.name", group,
                "dedup.namespace", group,
                "dedup.action", "count"));
  }

  @Test
  void aPollIsOneTimedCallInBucketsThatSuitSeconds() {
    DedupPipeline consumer = consumer();
    poll(consumer, "a");
    long before = otel.by("cache.duration", METHOD).get("in_memory");
    poll(consumer, ids(0, 500));

    HistogramPointData point = (HistogramPointData) otel.points("cache.duration").get(0);
    assertThat(point.getCount()).isEqualTo(before + 1);
    assertThat(point.getBoundaries()).contains(0.001, 1.0);
  }

  @Test
  void aRestoresBucketsReachItsDefaultTimeOut() {
    Duration timeout = DedupSettings.forConsumer(configuration).journal().restoreTimeout();
    configuration.putAll(new SimulatedTopic(1, () -> Long.MAX_VALUE).new Client().settings());
    poll(consumer(), "a");

    var point = (HistogramPointData) otel.points("journal.restore.duration").get(0);
    assertThat(point.getBoundaries()).contains(0.1, (double) timeout.toSeconds());
  }

  @Test
  void errorsAreCountedByType() {
    DedupPipeline consumer = consumer(FLAKY_CACHE);
    cacheFailure.set(new CacheFailure("timeout", "no answer", null));
    poll(consumer, "a", "b");
    cacheFailure.set(new IllegalStateException("secret"));
    poll(consumer, "c");

    assertThat(otel.by("cache.errors", "error.type"))
        .isEqualTo(Map.of("timeout", 1L, "java.lang.IllegalStateException", 1L));
    assertThat(otel.by("records", "dedup.outcome")).containsEntry("unchecked", 3L);
    assertThat(otel.points("cache.size")).isEmpty();
    assertThat(otel.points("cache.evictions")).isEmpty();
  }

  @Test
  void aSharedCacheIsReportedOnceAndShrinksWhileIdle() {
    poll(consumer("dedup.cache.max.ids=100"), ids(0, 130));
    poll(consumer("dedup.cache.max.ids=100"), ids(130, 150));
    assertThat(otel.by("cache.size", METHOD)).isEqualTo(Map.of("in_memory", 100L));
    assertThat(otel.by("cache.evictions", METHOD)).isEqualTo(Map.of("in_memory", 50L));

    letPass(Duration.ofHours(2));
    assertThat(otel.by("cache.size", METHOD)).isEqualTo(Map.of("in_memory", 0L));
  }

  @Test
  void privateCachesAreSummed() {
    configuration.remove("group.id");
    poll(consumer(), "a", "b");
    poll(consumer(), "a");
    assertThat(otel.by("cache.size", METHOD)).isEqualTo(Map.of("in_memory", 3L));
  }

  @Test
  void theSizeIsReportedOnceMoreAfterTheLastConsumerAndThenLetGo() {
    for (int i = 0; i < 3; i++) {
      DedupPipeline consumer = consumer("dedup.cache.max.ids=100");
      poll(consumer, ids(i * 50, i * 50 + 50));
      close(consumer);
    }
    assertThat(otel.by("cache.size", METHOD)).isEqualTo(Map.of("in_memory", 100L));
    assertThat(otel.points("cache.size")).isEmpty();

    poll(consumer("dedup.cache.max.ids=100"), "a");
    assertThat(otel.by("cache.size", METHOD)).isEqualTo(Map.of("in_memory", 100L));
    assertThat(otel.by("cache.evictions", METHOD)).isEqualTo(Map.of("in_memory", 51L));
  }

  @Test
  void aGlobalThatIsRegisteredLateGetsTheEarlierCountsToo() {
    configuration.remove("dedup.opentelemetry");
    DedupPipeline consumer = consumer("dedup.cache.max.ids=2");
    poll(consumer, "a", "a", "b", "c");

    GlobalOpenTelemetry.set(otel.sdk);
    poll(consumer, "c");

    assertThat(otel.by("duplicates", "dedup.action")).isEqualTo(Map.of("drop", 2L));
    assertThat(otel.by("records", "dedup.outcome")).containsEntry("unique", 3L);
    assertThat(otel.by("cache.evictions", METHOD)).isEqualTo(Map.of("in_memory", 1L));
    assertThat(otel.by("cache.size", METHOD)).isEqualTo(Map.of("in_memory", 2L));
    assertThat(otel.spans()).hasSize(1);
  }

  @Test
  void aGlobalThatComesAfterTheLastBatchGetsTheCountsOnClose() {
    configuration.remove("dedup.opentelemetry");
    DedupPipeline consumer = consumer();
    poll(consumer, "a", "a");
    GlobalOpenTelemetry.set(otel.sdk);
    close(consumer);
    assertThat(otel.by("duplicates", "dedup.action")).isEqualTo(Map.of("drop", 1L));
  }

  @Test
  void aSuppliedSdkWinsOverTheGlobal() {
    TestSdk global = new TestSdk();
    GlobalOpenTelemetry.set(global.sdk);
    poll(consumer(), "a");
    assertThat(otel.points("records")).isNotEmpty();
    assertThat(global.points("records")).isEmpty();
  }

  @Test
  void anObjectOfAnotherTypeIsRefusedAtStart() {
    configuration.put("dedup.opentelemetry", List.of());
    assertThatThrownBy(this::consumer)
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll("dedup.opentelemetry", OpenTelemetry.class.getName());
  }

  @Test
  void metersThatThrowErrorsStopNeitherJudgingNorSpans() {
    configuration.put("dedup.opentelemetry", new BrokenMeters(otel.sdk.getTracerProvider()));
    DedupPipeline consumer = consumer();
    poll(consumer, "a");
    int complaints = logged(WARN).size();
    for (int i = 0; i < 10; i++) {
      assertThat(poll(consumer, "a").outcome(0)).isEqualTo(RecordOutcome.DUPLICATE);
    }
    close(consumer);

    assertThat(otel.spans()).hasSize(10);
    assertThat(logged(WARN)).isNotEmpty().hasSize(complaints);
  }

  private record BrokenMeters(TracerProvider tracers) implements OpenTelemetry {
    @Override
    public TracerProvider getTracerProvider() {
      return tracers;
    }

    @Override
    public MeterProvider getMeterProvider() {
      throw new NoClassDefFoundError("half an SDK");
    }

    @Override
    public ContextPropagators getPropagators() {
      return ContextPropagators.noop();
    }
  }
}
