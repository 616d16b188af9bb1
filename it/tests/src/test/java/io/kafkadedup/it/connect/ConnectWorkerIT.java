package io.kafkadedup.it.connect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.RedisServer;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The self-contained jar on the plugin path of a real worker. */
class ConnectWorkerIT {
  private static final String TRANSFORM = "io.kafkadedup.connect.Deduplicate";
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Broker BROKER = Broker.shared();

  @AutoClose private static final RedisServer REDIS = new RedisServer();
  @AutoClose private static Worker worker;

  private final String name = Broker.unique("connector");
  private final String topic = BROKER.newTopic(1);
  private final Map<String, String> connector = new HashMap<>();
  private Path file;

  @BeforeAll
  static void startWorker() throws IOException {
    worker = new Worker(BROKER);
  }

  @BeforeEach
  void describeASink(@TempDir Path directory) throws IOException {
    file = Files.createFile(directory.resolve("lines"));
    connector.put("connector.class", LinesSink.class.getName());
    connector.put("topics", topic);
    connector.put("file", file.toString());
    connector.put("transforms", "dedup");
    transform("type=" + TRANSFORM, "unique.key=id");
  }

  @AfterEach
  void deleteConnector() throws Exception {
    worker.send("DELETE", "/connectors/" + name, "");
  }

  @Test
  void isFoundByItsManifestWithItsVersion() throws Exception {
    String plugins = worker.send("GET", "/connector-plugins?connectorsOnly=false", "").body();
    assertThat(new ObjectMapper().readTree(plugins))
        .filteredOn(plugin -> plugin.path("class").asText().equals(TRANSFORM))
        .extracting(plugin -> plugin.path("version").asText())
        .containsExactly(System.getProperty("project.version"));
  }

  @Test
  void aSinkDropsCopiesAndGetsItsUncommittedRecordsAgainAfterATaskRestart() throws Exception {
    useRedis(REDIS);
    transform("unique.key=outer.inner.id", "on.cache.error=wait");
    BROKER.send(topic, nested("a"), nested("a"), nested("b"));
    start();
    awaitLines("0", "2");

    worker.restartTask(name);
    BROKER.send(topic, nested("b"), nested("c"));

    awaitLines("0", "2", "0", "2", "4");
  }

  @Test
  void aSinkWithAJournalDropsCopiesAfterATaskRestart() throws Exception {
    transform(
        "cache.method=kafka",
        "namespace=" + name,
        "journal.client.bootstrap.servers=" + BROKER.address());
    // The sink never commits, so the next task reads all again, and drops what it finds restored.
    transform("redelivery=drop", "unique.key=outer.inner.id");
    BROKER.send(topic, nested("a"), nested("a"), nested("b"));
    start();
    awaitLines("0", "2");

    worker.restartTask(name);
    BROKER.send(topic, nested("b"), nested("c"));

    awaitLines("0", "2", "4");
  }

  @Test
  void aSourceDropsCopiesAndSendsWhatItReadsAgainAfterATaskRestart() throws Exception {
    describeASource();
    useRedis(REDIS);
    transform("on.cache.error=wait");
    Files.write(file, List.of("a", "a", "b"));
    start();
    assertThat(read(topic, 2)).hasSize(2);
    assertThat(worker.log()).containsOnlyOnce("action=tag loses nothing");

    // The first "a" is gone, so only what Redis remembers can stop its copy.
    Files.write(file, List.of("x", "a", "b"));
    worker.restartTask(name);
    Files.write(file, List.of("b", "c"), APPEND);

    assertThat(read(topic, 5))
        .extracting(record -> record.value().replaceAll("\"|id|line|[{}:,]", ""))
        .containsExactly("a0", "b2", "x0", "b2", "c4");
  }

  @Test
  void aSourceWithAJournalFailsItsTaskThoughErrorsAreToleratedAndSkipsNoRecord() throws Exception {
    describeASource();
    connector.put("errors.tolerance", "all");
    transform(
        "cache.method=kafka",
        "namespace=" + name,
        "journal.client.bootstrap.servers=" + BROKER.address());
    Files.write(file, List.of("a", "a", "b"));
    start();

    await()
        .atMost(PATIENCE)
        .untilAsserted(() -> assertThat(task().path("state").asText()).isEqualTo("FAILED"));
    assertThat(task().path("trace").asText()).contains("is for sinks only", "redis");
    var end = Map.of(new TopicPartition(topic, 0), OffsetSpec.latest());
    assertThat(BROKER.admin().listOffsets(end).all().get().values())
        .singleElement()
        .matches(latest -> latest.offset() == 0, "nothing was sent");
    assertThat(get("/connectors/" + name + "/offsets").get("offsets")).isEmpty();
  }

  @Test
  void tagsBehindARouterWithAPredicateAndATopicsOwnSettings() throws Exception {
    connector.put("transforms", "route,dedup");
    connector.put("transforms.route.type", "org.apache.kafka.connect.transforms.RegexRouter");
    connector.put("transforms.route.regex", ".*");
    connector.put("transforms.route.replacement", "table");
    connector.put("predicates", "gone");
    connector.put(
        "predicates.gone.type", "org.apache.kafka.connect.transforms.predicates.RecordIsTombstone");
    transform(
        "predicate=gone",
        "negate=true",
        "plugin.version=" + System.getProperty("project.version"),
        "field.search.strategy=recursive",
        "topic." + topic + ".action=tag");
    BROKER.send(topic, "{\"meta\":{\"tracking\":{\"id\":\"abc123\"}}}", nested("abc123"));
    start();

    awaitLines("0", "1 " + topic + "-0@0");
  }

  @Test
  void findsNumericHeaderIdsWithTheStringConverter() throws Exception {
    connector.put("header.converter", "org.apache.kafka.connect.storage.StringConverter");
    transform("unique.key=header:id");
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    for (String id : List.of("12", "12", "012", "12:34")) {
      ProducerRecord<String, String> record = new ProducerRecord<>(topic, "{}");
      record.headers().add("id", id.getBytes(UTF_8));
      records.add(record);
    }
    BROKER.send(records);
    start();

    awaitLines("0", "2", "3");
  }

  @Test
  void aMissingIdReachesTheDeadLetterQueueAndACacheFailureDoesNot() throws Exception {
    String deadLetters = BROKER.newTopic(1);
    connector.put("errors.tolerance", "all");
    connector.put("errors.deadletterqueue.topic.name", deadLetters);
    connector.put("errors.deadletterqueue.context.headers.enable", "true");
    transform("on.missing.key=fail");
    try (RedisServer redis = new RedisServer()) {
      useRedis(redis);
      BROKER.send(topic, "{\"id\":1}");
      start();
      awaitLines("0");
      redis.stop();
      BROKER.send(topic, "{\"id\":1}", "{\"id\":2}", "{\"card\":\"4111\"}", "{\"id\":3}");

      awaitLines("0", "1", "2", "4");
    }
    ConsumerRecord<String, String> first = read(deadLetters, 1).get(0);
    assertThat(first.value()).isEqualTo("{\"card\":\"4111\"}");
    assertThat(first.headers().lastHeader("__connect.errors.exception.message").value())
        .asString(UTF_8)
        .contains("on.missing.key")
        .doesNotContain("4111");
    assertThat(worker.log()).doesNotContain(RedisServer.PASSWORD);
  }

  @Test
  void refusesAConnectorWhoseSettingNeedsCommits() throws Exception {
    transform("redelivery=drop_committed");
    HttpResponse<String> answer = worker.create(name, connector);
    assertThat(answer.statusCode()).isEqualTo(400);
    assertThat(answer.body()).contains("redelivery", "a transform sees no commits");
  }

  private void describeASource() {
    connector.remove("topics");
    connector.put("connector.class", LinesSource.class.getName());
    connector.put("topic", topic);
  }

  private JsonNode task() throws Exception {
    return get("/connectors/" + name + "/tasks/0/status");
  }

  private static JsonNode get(String path) throws Exception {
    return new ObjectMapper().readTree(worker.send("GET", path, "").body());
  }

  private void transform(String... settings) {
    for (String setting : settings) {
      String[] parts = setting.split("=", 2);
      connector.put("transforms.dedup." + parts[0], parts[1]);
    }
  }

  private void useRedis(RedisServer redis) {
    transform("cache.method=redis", "redis.uri=" + redis.uri(), "namespace=" + name);
  }

  private void start() throws Exception {
    HttpResponse<String> answer = worker.create(name, connector);
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(201);
  }

  private void awaitLines(String... lines) {
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () -> assertThat(Files.readAllLines(file)).as(worker.log()).containsExactly(lines));
  }

  private static List<ConsumerRecord<String, String>> read(String topic, int count) {
    List<ConsumerRecord<String, String>> records = new ArrayList<>();
    try (var consumer = new KafkaConsumer<String, String>(BROKER.consumerSettings("unused"))) {
      consumer.assign(List.of(new TopicPartition(topic, 0)));
      await()
          .atMost(PATIENCE)
          .pollInSameThread()
          .untilAsserted(
              () -> {
                consumer.poll(Duration.ofMillis(100)).forEach(records::add);
                assertThat(records).as(worker.log()).hasSizeGreaterThanOrEqualTo(count);
              });
    }
    return records;
  }

  private static String nested(String id) {
    return "{\"outer\":{\"inner\":{\"id\":\"" + id + "\"}}}";
  }
}
