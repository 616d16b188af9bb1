package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.connect.Deduplicate;
import io.kafkadedup.internal.config.DedupSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A record fails, and comes back with one of the headers that its framework gave it. */
class DeadLetterTest extends ConsumerFixture {

  @ParameterizedTest
  @ValueSource(
      strings = {
        "dedup-bypass",
        "retry_topic-attempts",
        "kafka_dlt-original-topic",
        "kafka_original-offset",
        "springDeserializerExceptionValue",
        "x-original-topic",
        "x-original-partition",
        "x-original-offset",
        "x-exception-fqcn",
        "x-exception-message",
        "x-exception-stacktrace",
        "delayed-retry-count",
        "dead-letter-reason",
        "deserialization-failure-reason",
        "micronaut-kafka-original-topic",
        "micronaut-kafka-exception-class",
        "micronaut-kafka-retry-attempt",
        "GH_RetryAttempt",
        "__connect.errors.topic",
        "__streams.errors.topic",
        "__dlq.errors.topic"
      })
  void aReplayWithItsFrameworksHeaderIsDelivered(String header) {
    assertThat(interceptorDeliversACopyWith(header)).isTrue();
    assertThat(transformDeliversACopyWith(header)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x-original-url",
        "x-original-timestamp",
        "x-request-id",
        "micronaut-kafka-client",
        "kafka_correlationId",
        "__TypeId__",
        "not-x-original-topic",
        ""
      })
  void aCopyWithAnUnrelatedHeaderIsDropped(String header) {
    assertThat(interceptorDeliversACopyWith(header)).isFalse();
    assertThat(transformDeliversACopyWith(header)).isFalse();
  }

  @Test
  void theManualListsEveryBuiltInPrefix() throws IOException {
    String page = Files.readString(Path.of("../docs/settings.md"));

    assertThat(DedupSettings.forConsumer(settings()).bypassPrefixes())
        .isNotEmpty()
        .allMatch(prefix -> page.contains("`" + prefix + "`"));
  }

  private boolean interceptorDeliversACopyWith(String header) {
    TestConsumer consumer = consumer();
    assertThat(consumer.poll("a@0")).isEqualTo("a@0");
    var copy = TestConsumer.record("orders", 0, 1, "a", "again");
    copy.headers().add(header, new byte[] {1});
    return !consumer.deliver(List.of(copy)).isEmpty();
  }

  private static boolean transformDeliversACopyWith(String header) {
    try (Deduplicate<SinkRecord> transform = new Deduplicate<>()) {
      transform.configure(Map.of("unique.key", "id"));
      assertThat(transform.apply(order(0))).isNotNull();
      SinkRecord copy = order(1);
      copy.headers().addBytes(header, new byte[] {1});
      return transform.apply(copy) != null;
    }
  }

  private static SinkRecord order(long offset) {
    return new SinkRecord("orders", 0, null, null, null, Map.of("id", "a"), offset);
  }
}
