package io.kafkadedup.it.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/**
 * The alert rules, the dashboard and the manual's queries, on a Prometheus that scrapes three
 * applications. One has copies, records without an id, too small a cache and a {@link Mailer}. The
 * second's Redis is down from the start, and it has read all its records before the first scrape.
 * The third has a journal that works.
 */
@Tag("full")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class PrometheusIT {
  private static final Path MONITORING = Jars.root().resolve("monitoring");

  private final Broker broker = Broker.shared();
  private final Actuator busy = new Actuator();
  private final Actuator cutOff = new Actuator();
  private final Actuator restored = new Actuator();

  /** It never listens, so its port refuses connections and nobody else can take it. */
  private final Socket deadRedis = new Socket();

  private Prometheus prometheus;

  @BeforeAll
  void run() throws IOException {
    Prometheus.requireInstalled();
    String topic = broker.newTopic(1);
    busy.useLibrary(Jars.selfContained());
    busy.consumerSetting("dedup.cache.max.ids=10");
    // Its journal has no login to connect with, so it works from memory.
    busy.consumerSetting("dedup.cache.method=kafka");
    busy.consumerSetting("dedup.journal.client.security.protocol=SASL_PLAINTEXT");
    busy.addBean(Mailer.class);
    busy.start(topic);
    deadRedis.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    cutOff.environment.put("DEDUP_REDIS_URI", "redis://127.0.0.1:" + deadRedis.getLocalPort());
    cutOff.options.add(Application.AGENT + ",cache.method=redis");
    cutOff.start(Traffic.TOPIC);
    restored.useLibrary(Jars.selfContained());
    restored.consumerSetting("dedup.cache.method=kafka");
    restored.start(Traffic.TOPIC);
    broker.send(topic, "{\"order\":{\"id\":0}}");
    busy.awaitRecord(topic, 0);
    cutOff.awaitRecord(Traffic.TOPIC, Traffic.SENT - 1);
    restored.awaitRecord(Traffic.TOPIC, Traffic.SENT - 1);

    prometheus = new Prometheus(MONITORING.resolve("alerts.yml"), busy, cutOff, restored);
    eventually(
        () ->
            assertThat(prometheus.query("count_over_time(kafka_dedup_duplicates_total[5m]) > 1"))
                .hasSize(3));
    List<String> values = new ArrayList<>();
    for (int id = 1; id <= 30; id++) {
      String order = "{\"order\":{\"id\":" + id + "}}";
      values.addAll(List.of(order, order, "{}"));
    }
    values.addAll(List.of("{\"order\":{\"id\":31,\"n\":1}}", "{\"order\":{\"id\":31,\"n\":2}}"));
    values.add("{\"order\":{\"id\":31,\"n\":3}}");
    broker.send(topic, values.toArray(String[]::new));
  }

  @AfterAll
  void stop() throws IOException {
    busy.close();
    cutOff.close();
    restored.close();
    deadRedis.close();
    if (prometheus != null) {
      prometheus.close();
    }
  }

  @Test
  void anOutageFromStartUpFiresItsAlertThoughItsCountNeverRises() throws IOException {
    eventually(
        () ->
            assertThat(
                    prometheus
                        .query("ALERTS{alertname='DedupRecordsUnchecked', alertstate='firing'}")
                        .findValuesAsText("dedup_namespace"))
                .containsExactly(cutOff.group));
    assertThat(
            prometheus.query(
                "increase(kafka_dedup_records_total{dedup_outcome='unchecked'}[5m]) > 0"))
        .isEmpty();
  }

  @Test
  void everyRuleFindsItsFaultAndNamesWhereItIs() {
    eventually(
        () -> {
          assertThat(prometheus.rules()).isNotEmpty();
          for (JsonNode rule : prometheus.rules()) {
            String name = rule.get("name").asText();
            String namespace =
                switch (name) {
                  case "DedupRecordsUnchecked" -> cutOff.group;
                  case "DedupCacheFailing", "DedupActionMayRepeat" -> Mailer.NAMESPACE;
                  default -> busy.group;
                };
            assertThat(rule.get("state").asText())
                .as(name)
                .isEqualTo(rule.get("duration").asInt() == 0 ? "firing" : "pending");
            assertThat(rule.get("alerts").findValuesAsText("summary"))
                .as(name)
                .anyMatch(summary -> summary.contains(namespace));
          }
        });
  }

  @Test
  void everyQueryOfTheDashboardHasDataWithTheLabelsOfItsLegend() throws IOException {
    JsonNode dashboard = new ObjectMapper().readTree(MONITORING.resolve("dashboard.json").toFile());
    List<JsonNode> targets = dashboard.findParents("expr");
    assertThat(targets).hasSizeGreaterThanOrEqualTo(dashboard.get("panels").size()).isNotEmpty();
    assertThat(dashboard.findValuesAsText("expr"))
        .anyMatch(query -> query.contains("kafka_dedup_journal_errors_total"))
        .anyMatch(query -> query.contains("kafka_dedup_journal_restore_duration_seconds_bucket"));
    for (JsonNode target : targets) {
      JsonNode labels = awaitData(withVariables(target.get("expr").asText())).at("/0/metric");
      assertThat(labels.fieldNames())
          .toIterable()
          .containsExactlyInAnyOrderElementsOf(
              found("\\{\\{(\\w+)}}", target.get("legendFormat").asText()));
    }
    for (JsonNode variable : dashboard.at("/templating/list")) {
      if (variable.get("type").asText().equals("query")) {
        Matcher query =
            Pattern.compile("label_values\\((.*), (\\w+)\\)")
                .matcher(variable.get("query").asText());
        assertThat(query.matches()).isTrue();
        assertThat(prometheus.labelValues(withVariables(query.group(1)), query.group(2)))
            .hasSizeGreaterThanOrEqualTo(2);
      }
    }
  }

  @Test
  void everyQueryOfTheManualHasData() throws IOException {
    String manual = Files.readString(Jars.root().resolve("docs/telemetry.md"));
    List<String> queries = found("(?s)```promql(.*?)```", manual);
    assertThat(queries).isNotEmpty();
    for (String query : queries) {
      awaitData(query);
    }
  }

  /** What takes longer than a test can wait, on a clock that {@code promtool} moves. */
  @Test
  void theAlertsComeAndGoInTime() throws Exception {
    Path cases = Jars.root().resolve("it/tests/src/test/resources/alerts-test.yml");
    Process promtool =
        new ProcessBuilder("promtool", "test", "rules", cases.toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(promtool.getInputStream().readAllBytes(), UTF_8);
    assertThat(promtool.waitFor()).as(output).isZero();
  }

  private JsonNode awaitData(String query) throws IOException {
    eventually(() -> assertThat(prometheus.query("(" + query + ") > 0")).as(query).isNotEmpty());
    return prometheus.query(query);
  }

  private static String withVariables(String query) {
    return query.replace("$__rate_interval", "5m").replaceAll("\\$(namespace|topic)", ".*");
  }

  private static List<String> found(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }

  private static void eventually(ThrowingRunnable check) {
    await().atMost(Duration.ofMinutes(1)).untilAsserted(check);
  }
}
