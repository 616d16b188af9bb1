package io.kafkadedup.internal.cache.journal;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.JournalSettings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class JournalClientConfigTest {
  private final Map<String, Object> host =
      new HashMap<>(
          Map.of(
              "dedup.cache.method", "kafka",
              "dedup.unique.key", "id",
              "group.id", "billing",
              "bootstrap.servers", List.of("a:9092", "b:9092"),
              "security.protocol", "SASL_SSL",
              "sasl.jaas.config", "secret",
              "ssl.truststore.location", "/trust"));

  @Test
  void takesTheConnectionAndCredentialsOfTheConsumerAndNothingElse() {
    List<String> others =
        List.of(
            "interceptor.classes",
            "metric.reporters",
            "group.instance.id",
            "group.protocol",
            "transactional.id",
            "compression.type",
            "value.deserializer",
            "schema.registry.url");
    others.forEach(name -> host.put(name, "of the application"));
    host.put("client.id", "of the application");

    for (Map<String, Object> client : clients()) {
      assertThat(client)
          .containsKeys(
              "bootstrap.servers",
              "security.protocol",
              "sasl.jaas.config",
              "ssl.truststore.location")
          .doesNotContainKeys("group.id", "dedup.unique.key")
          .doesNotContainValue("of the application");
    }
    assertThat(new JournalClientConfig(journal()).servers()).isEqualTo("a:9092,b:9092");
  }

  @Test
  void passesOnUnknownNamesForASaslLoginHandler() {
    host.put("sasl.client.callback.handler.class", "com.example.Tokens");
    host.put("tokens.url", "https://example.com");
    host.put("interceptor.classes", "com.example.Other");
    assertThat(clients())
        .allMatch(client -> client.containsKey("tokens.url"))
        .noneMatch(client -> client.containsKey("interceptor.classes"));
  }

  @Test
  void givesAnOverrideToTheClientsThatKnowIt() {
    host.put("dedup.journal.client.bootstrap.servers", "other:9092");
    host.put("dedup.journal.client.acks", "1");

    JournalClientConfig settings = new JournalClientConfig(journal());
    assertThat(settings.producer()).containsEntry("acks", "1");
    assertThat(settings.consumer())
        .containsEntry("bootstrap.servers", "other:9092")
        .doesNotContainKey("acks");
  }

  @Test
  void makesALegalTopicNameThatNoOtherNamespaceGets() {
    assertThat(journal().topic()).isEqualTo("kafka-dedup.billing");
    host.put("group.id", "billing/eu west");
    assertThat(journal().topic()).isEqualTo("kafka-dedup.billing-eu-west-f23c1bf3");
    host.put("group.id", "g".repeat(300));
    assertThat(journal().topic()).matches("kafka-dedup\\.g{200}-\\p{XDigit}+");
  }

  @Test
  void waitsForARestoreAtMostHalfOfThePollInterval() {
    assertThat(journal().restoreTimeout()).isEqualTo(Duration.ofMinutes(1));
    host.put("max.poll.interval.ms", 10_000);
    assertThat(journal().restoreTimeout()).isEqualTo(Duration.ofSeconds(5));
  }

  private JournalSettings journal() {
    return DedupSettings.forConsumer(host).journal();
  }

  private List<Map<String, Object>> clients() {
    JournalClientConfig settings = new JournalClientConfig(journal());
    return List.of(settings.consumer(), settings.producer(), settings.admin());
  }
}
