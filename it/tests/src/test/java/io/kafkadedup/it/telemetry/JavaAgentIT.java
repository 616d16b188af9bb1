package io.kafkadedup.it.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.plain.PlainApp;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.OtlpPoint;
import io.kafkadedup.it.support.OtlpReceiver;
import io.kafkadedup.it.support.OtlpSpan;
import io.kafkadedup.it.support.RedisServer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** OpenTelemetry's Java agent beside ours. */
class JavaAgentIT {
  static final String THEIRS = "-javaagent:" + Application.jar("opentelemetry-javaagent");

  @AutoClose private final OtlpReceiver receiver = new OtlpReceiver();
  private final Application application = new Application();

  /** The variables that keep their agent from looking for a cloud or for another collector. */
  static Map<String, String> onLoopback(OtlpReceiver receiver) {
    return Map.of(
        "OTEL_EXPORTER_OTLP_ENDPOINT", receiver.endpoint(),
        "OTEL_RESOURCE_PROVIDERS_AWS_ENABLED", "false",
        "OTEL_RESOURCE_PROVIDERS_GCP_ENABLED", "false",
        "OTEL_RESOURCE_PROVIDERS_AZURE_ENABLED", "false");
  }

  @BeforeEach
  void keepToLoopback() {
    application.environment.putAll(onLoopback(receiver));
  }

  @Test
  void oursFirst() {
    application.options.addAll(List.of(Application.AGENT, THEIRS));
    runAndCheck();
    assertThat(receiver.total("kafka.dedup.cache.size", Map.of())).isEqualTo(Traffic.UNIQUE);
  }

  @Test
  void theirsFirstAndNoSpanForRedis() {
    try (RedisServer redis = new RedisServer()) {
      application.options.addAll(
          List.of(THEIRS, Application.AGENT + ",cache.method=redis,redis.timeout=1m"));
      application.environment.put("DEDUP_REDIS_URI", redis.uri());
      runAndCheck();
    }
    assertThat(receiver.total("kafka.dedup.cache.duration", Map.of("dedup.cache.method", "redis")))
        .isPositive();
  }

  @Test
  @Tag("full")
  void anApplicationsOldApiIsBridgedToo() {
    application.options.addAll(List.of(THEIRS, Application.AGENT));
    application.classPath.addAll(Application.OLD_API);
    runAndCheck();
  }

  @Test
  @Tag("full")
  void theJournalsOwnClientsGetNoSpans() {
    String journal = "kafka-dedup." + application.group;
    String settings = ",cache.method=kafka,redelivery=drop,namespace=" + application.group;
    application.options.addAll(List.of(THEIRS, Application.AGENT + settings));
    application.options.add("-Dorg.slf4j.simpleLogger.log.io.kafkadedup=info");
    // A second group shares the namespace, so the journal is read as well as written.
    application.settings.addAll(List.of("--", "--", "group.id=" + Broker.unique("second")));

    try (Jvm jvm = application.start(PlainApp.class)) {
      assertThat(jvm.awaitExit()).as(jvm::output).isZero();
      assertThat(jvm.output()).containsPattern("Restored [1-9]\\d* ids of .* from " + journal);
    }

    assertThat(receiver.spans())
        .map(OtlpSpan::name)
        .contains(Traffic.TOPIC + " process")
        .noneMatch(name -> name.contains(journal));
  }

  private void runAndCheck() {
    assertThat(application.run(PlainApp.class))
        .containsOnlyOnce("because OpenTelemetry's Java agent is attached")
        .doesNotContain("WARN io.kafkadedup.internal.report", "WARN io.kafkadedup.internal.hint");

    Traffic.assertToldTo(receiver, application.group);
    assertThat(receiver.points().stream().map(OtlpPoint::resource).distinct())
        .singleElement()
        .matches(resource -> resource.containsKey("telemetry.distro.name"));
    List<OtlpSpan> others =
        receiver.spans().stream().filter(span -> !span.scope().equals("io.kafkadedup")).toList();
    assertThat(others).allMatch(span -> span.scope().contains("kafka-clients"));
    assertThat(others)
        .filteredOn(span -> span.name().contains("process"))
        .map(span -> Long.valueOf(span.attributes().get("messaging.kafka.message.offset")))
        .hasSize(Traffic.DELIVERED)
        .doesNotHaveDuplicates()
        .doesNotContainAnyElementsOf(Traffic.offsetsOfCopies());
  }
}
