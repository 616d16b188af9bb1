package io.kafkadedup.internal.report;

import static ch.qos.logback.classic.Level.WARN;
import static io.micrometer.core.instrument.Metrics.globalRegistry;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.journal.SimulatedTopic;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import io.kafkadedup.internal.rule.RecordOutcome;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.micrometer.registry.otlp.OtlpMeterRegistry;
import io.opentelemetry.api.GlobalOpenTelemetry;
import io.opentelemetry.instrumentation.micrometer.v1_5.OpenTelemetryMeterRegistry;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MicrometerTest extends ReportFixture {
  private final PrometheusMeterRegistry prometheus =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT).throwExceptionOnRegistrationFailure();
  private final TestSdk otel = new TestSdk();

  @AfterEach
  void forgetGlobals() {
    List.copyOf(globalRegistry.getRegistries()).forEach(globalRegistry::remove);
    globalRegistry.clear();
    GlobalOpenTelemetry.resetForTest();
  }

  @Test
  void prometheusShowsTheNamesThatItWouldMakeOfOtlp() {
    configuration.put("group.id", "billing");
    globalRegistry.add(prometheus);
    poll(consumer("dedup.cache.max.ids=2"), "a", "a", "b", "c", NONE);

    String cache = "dedup_cache_method=\"in_memory\",dedup_namespace=\"billing\",";
    String ofGroup = "messaging_consumer_group_name=\"billing\",";
    String system = "messaging_system=\"kafka\"";
    String topic = ofGroup + "messaging_destination_name=\"orders\"," + system;
    assertThat(prometheus.scrape())
        .contains(
            "kafka_dedup_duplicates_total{dedup_action=\"drop\",dedup_namespace=\"billing\","
                + (topic + "} 1.0"),
            "kafka_dedup_records_total{dedup_namespace=\"billing\",dedup_outcome=\"unique\","
                + (topic + "} 3.0"),
            "dedup_outcome=\"unchecked\"," + topic + "} 0.0",
            "kafka_dedup_cache_size{" + cache + system + "} 2.0",
            "kafka_dedup_cache_evictions_total{" + cache + ofGroup + system + "} 1.0",
            "kafka_dedup_cache_duration_seconds_bucket{"
                + (cache + "error_type=\"none\"," + ofGroup + system + ",le=\"0.001\"}"));
  }

  @Test
  void showsAJournalsRestoresWritesAndErrors() {
    globalRegistry.add(prometheus);
    SimulatedTopic journal = new SimulatedTopic(1, () -> Long.MAX_VALUE);
    configuration.putAll(journal.new Client().settings());
    poll(consumer(), "a", "b");
    long written = journal.sizeInBytes();
    journal.add(null, null);
    journal.writeFailure = "timeout";
    configuration.putAll(journal.new Client().settings());
    poll(consumer(), "a");

    String name = "kafka.dedup.journal.";
    assertThat(prometheus.get(name + "restore.duration").timer().count()).isEqualTo(2);
    assertThat(prometheus.get(name + "restored").counter().count()).isEqualTo(2);
    assertThat(prometheus.get(name + "written").counter().count()).isEqualTo((double) written);
    assertThat(prometheus.scrape())
        .containsPattern("journal_restore_duration_seconds_bucket.*le=\"60.0\".* 2")
        .containsPattern("journal_errors_total.*error_type=\"timeout\".* 1.0")
        .containsPattern("journal_errors_total.*error_type=\"unreadable\".* 1.0")
        .containsPattern("journal_errors_total.*error_type=\"denied\".* 0.0");
  }

  @Test
  void failedCallsAndConsumersWithoutAGroupShareTheirMetricsTags() {
    globalRegistry.add(prometheus);
    DedupPipeline flaky = consumer(FLAKY_CACHE);
    poll(flaky, "a");
    cacheFailure.set(new CacheFailure("timeout", "no answer", null));
    poll(flaky, "b");
    configuration.remove("group.id");
    poll(consumer(), "a", "a");

    assertThat(prometheus.get("kafka.dedup.cache.errors").counter().count()).isEqualTo(1);
    assertThat(prometheus.get("kafka.dedup.cache.duration").timers())
        .map(timer -> timer.getId().getTag("error.type"))
        .containsExactlyInAnyOrder("none", "none", "timeout");
    assertThat(prometheus.get("kafka.dedup.duplicates").tag("dedup.namespace", "none").counter())
        .matches(counter -> counter.count() == 1);
  }

  @Test
  void aRegistryThatIsAddedLateGetsTheEarlierCountsToo() {
    DedupPipeline consumer = consumer();
    poll(consumer, "a", "a");
    assertThat(globalRegistry.getMeters()).isEmpty();

    globalRegistry.add(prometheus);
    poll(consumer, "a");
    assertThat(duplicatesIn(prometheus)).isEqualTo(2);
  }

  @Test
  void aSharedCacheIsShownOnceUntilItsLastConsumerClosesAndTheCountsStay() {
    globalRegistry.add(prometheus);
    DedupPipeline first = consumer();
    DedupPipeline second = consumer();
    poll(first, "a", "a");
    poll(second, "a", "b");
    close(first);
    assertThat(prometheus.get("kafka.dedup.cache.size").gauge().value()).isEqualTo(2);

    close(second);
    assertThat(prometheus.find("kafka.dedup.cache.size").gauges()).isEmpty();
    assertThat(duplicatesIn(prometheus)).isEqualTo(2);

    poll(consumer(), "c", "c");
    assertThat(duplicatesIn(prometheus)).isEqualTo(3);
    assertThat(prometheus.get("kafka.dedup.cache.size").gauge().value()).isPositive();
  }

  @Test
  void theMetersOfGroupsThatHaveGoneLevelOffAndThoseInUseStay() {
    MeterRegistry simple = new SimpleMeterRegistry();
    globalRegistry.add(simple);
    DedupPipeline lasting = consumer();
    poll(lasting, "a", "a");
    int inUse = globalRegistry.getMeters().size();
    for (int job = 0; job < 150; job++) {
      DedupPipeline consumer = consumer("group.id=" + group + job, FLAKY_CACHE);
      poll(consumer, "a");
      close(consumer);
    }
    poll(lasting, "a");

    assertThat(globalRegistry.getMeters()).hasSize(inUse + 1000);
    assertThat(duplicatesIn(simple)).isEqualTo(2);
  }

  @Test
  void aBridgeToOpenTelemetryAddsNothingAndTheOtherRegistriesStillGetAll() {
    GlobalOpenTelemetry.set(otel.sdk);
    MeterRegistry bridge = OpenTelemetryMeterRegistry.create(otel.sdk);
    // As Spring Boot does it.
    globalRegistry.add(bridge).add(prometheus);
    globalRegistry.add(new CompositeMeterRegistry().add(bridge).add(prometheus));
    poll(consumer(), "a", "a", "b");

    assertThat(otel.by("duplicates", "dedup.action")).isEqualTo(Map.of("drop", 1L));
    assertThat(bridge.getMeters()).isEmpty();
    assertThat(duplicatesIn(prometheus)).isEqualTo(1);
    assertThat(prometheus.get("kafka.dedup.cache.size").gauge().value()).isEqualTo(2);
  }

  @Test
  void aBridgeThatIsAddedLateCountsNothing() {
    GlobalOpenTelemetry.set(otel.sdk);
    globalRegistry.add(prometheus);
    DedupPipeline consumer = consumer();
    poll(consumer, "a", "a");
    MeterRegistry bridge = OpenTelemetryMeterRegistry.create(otel.sdk);
    globalRegistry.add(bridge);
    poll(consumer, "a");

    assertThat(exported("duplicates")).isEqualTo(2);
    assertThat(exported("cache.size")).isEqualTo(1);
    assertThat(duplicatesIn(prometheus)).isEqualTo(2);
    assertThat(prometheus.get("kafka.dedup.cache.size").gauge().value()).isEqualTo(1);
  }

  @Test
  void aBridgeCarriesTheCountsUntilItsSdkBecomesTheGlobal() {
    globalRegistry.add(OpenTelemetryMeterRegistry.create(otel.sdk));
    DedupPipeline consumer = consumer();
    poll(consumer, "a", "a");
    assertThat(exported("duplicates")).isEqualTo(1);

    GlobalOpenTelemetry.set(otel.sdk);
    poll(consumer, "a");
    assertThat(exported("duplicates")).isEqualTo(2);
    assertThat(exported("cache.size")).isEqualTo(1);
  }

  @Test
  void theOtlpRegistryIsLeftOutBesideAnSdkThatExportsMetrics() {
    configuration.put("dedup.opentelemetry", otel.sdk);
    MeterRegistry otlp = otlpRegistry();
    globalRegistry.add(otlp);
    poll(consumer(), "a", "a");

    assertThat(exported("duplicates")).isEqualTo(1);
    assertThat(otlp.getMeters()).isEmpty();
  }

  @Test
  void theOtlpRegistryIsUsedBesideAnSdkThatIsOnlyForTraces() {
    configuration.put("dedup.opentelemetry", OpenTelemetrySdk.builder().build());
    MeterRegistry otlp = otlpRegistry();
    globalRegistry.add(otlp);
    poll(consumer(), "a", "a");

    assertThat(duplicatesIn(otlp)).isEqualTo(1);
  }

  @Test
  void aRegistryThatThrowsStopsNeitherJudgingNorOpenTelemetry() {
    configuration.put("dedup.opentelemetry", otel.sdk);
    globalRegistry.add(
        new SimpleMeterRegistry() {
          @Override
          protected Counter newCounter(Meter.Id id) {
            throw new NoClassDefFoundError("half a registry");
          }
        });
    DedupPipeline consumer = consumer();
    poll(consumer, "a");
    int complaints = logged(WARN).size();

    assertThat(poll(consumer, "a").outcome(0)).isEqualTo(RecordOutcome.DUPLICATE);
    assertThat(exported("duplicates")).isEqualTo(1);
    assertThat(logged(WARN)).isNotEmpty().hasSize(complaints);
  }

  /** It counts, but sends nothing. */
  private static MeterRegistry otlpRegistry() {
    return OtlpMeterRegistry.builder(key -> key.equals("otlp.enabled") ? "false" : null)
        .metricsSender(request -> {})
        .build();
  }

  private double duplicatesIn(MeterRegistry registry) {
    return registry.get("kafka.dedup.duplicates").tag("dedup.namespace", group).counter().count();
  }

  /** The sum over all instrumentation scopes. */
  private long exported(String name) {
    return otel.by(name, "dedup.namespace").get(group);
  }
}
