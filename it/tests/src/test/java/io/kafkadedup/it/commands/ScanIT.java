package io.kafkadedup.it.commands;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.kafkadedup.it.commands.Cli.Result;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScanIT {
  private static final Broker BROKER = Broker.shared();
  private static final long HOUR = 3_600_000;
  private static final long START = System.currentTimeMillis() - 48 * HOUR;

  private final String topic = BROKER.newTopic(3);
  private final List<ProducerRecord<String, String>> records = new ArrayList<>();

  @TempDir Path directory;

  private ProducerRecord<String, String> add(int partition, long after, String value) {
    records.add(new ProducerRecord<>(topic, partition, START + after, null, value));
    return records.get(records.size() - 1);
  }

  private static String order(Object id) {
    return "{\"id\":\"" + id + "\"}";
  }

  private Result scan(Cli cli, String words, Object... values) throws Exception {
    String start = "scan --bootstrap-server " + BROKER.address() + " --topic " + topic;
    return cli.run(start + " " + words, values).assertCode(0);
  }

  private JsonNode scan(String words, Object... values) throws Exception {
    return scan(new Cli(), "--json " + words, values).json();
  }

  private static void assertCounts(JsonNode report, int records, int duplicates) {
    assertThat(report.get("records").asInt()).as("%s", report).isEqualTo(records);
    assertThat(report.get("duplicates").asInt()).as("%s", report).isEqualTo(duplicates);
  }

  private void sendOneOfEachKind() {
    add(0, 0, order("a"));
    add(0, 10, order("b"));
    add(0, 60, order("a"));
    add(1, 5_010, order("b"));
    add(2, 2 * HOUR, "{\"id\":\"a\",\"secret\":1}");
    add(2, 2 * HOUR, "{\"secret\":2}");
    add(2, 2 * HOUR, null);
    add(2, 2 * HOUR, order("a")).headers().add("retry_topic-attempts", new byte[1]);
    BROKER.send(records);
  }

  @Test
  void countsEachKindOfRecordAndLeavesNoTraceEvenWithAnApplicationsOwnFile() throws Exception {
    sendOneOfEachKind();
    String group = Broker.unique("group");
    Path file = directory.resolve("consumer.properties");
    Files.writeString(
        file,
        String.join(
            "\r\n",
            "bootstrap.servers=" + BROKER.address(),
            "group.id=" + group,
            "enable.auto.commit=true",
            "auto.offset.reset=latest",
            "interceptor.classes=com.example.Absent"),
        UTF_16);

    Result result =
        new Cli().run("scan --json --topic %s --unique-key id --command-config %s", topic, file);

    JsonNode report = result.assertCode(0).json();
    assertCounts(report, 8, 3);
    assertThat(report.get("unique").asInt()).isEqualTo(2);
    assertThat(report.get("no_id").asInt()).isEqualTo(1);
    assertThat(report.get("bypassed").asInt()).isEqualTo(2);
    assertThat(report.get("other_partition_share").asDouble()).isEqualTo(2.0 / 3);
    assertThat(report.get("different_content").asInt()).isEqualTo(1);
    assertThat(report.get("histogram").findValuesAsText("duplicates"))
        .containsExactly("1", "0", "1", "0", "0", "0", "1", "0", "0");
    assertThat(report.get("estimated").asBoolean()).isFalse();
    assertThat(result.err()).contains("100% scanned, 8 records");
    assertThat(BROKER.admin().listGroups().all().get())
        .extracting(GroupListing::groupId)
        .doesNotContain(group);
  }

  @Test
  void printsAHistogramAdviceAndWarningsButNoPayload() throws Exception {
    sendOneOfEachKind();

    String report = scan(new Cli(), "topics=%s,unique.key=id,cache.method=redis", topic).out();

    assertThat(report)
        .containsPattern("records +8\n")
        .containsPattern("duplicates +3 +37.5%")
        .containsPattern("in another partition +2 +66.7%")
        .containsPattern("up to 10s +1 +#+\n")
        .contains(
            "To catch all: ttl=122m cache.max.ids=2 window=2h",
            "cache.method=redis, because kafka would miss",
            "the key is wrong",
            topic + "-2@1: id ")
        .doesNotContain("secret");
  }

  @Test
  void mergesPartitionsByTimeToFindWhatCatchesMostCopiesAndAll() throws Exception {
    // Each partition holds more than is read ahead, and every copy is in another than its first.
    int ids = 90_000;
    for (int id = 0; id < ids; id++) {
      add(id % 3, id * 1000L, order(id));
      if (id % 100 == 10) {
        add(id % 3, id * 1000L + 1, order(id - 10));
      }
    }
    add(1, ids * 1000L, order(0));
    BROKER.send(records);

    JsonNode report = scan("--unique-key id");

    assertCounts(report, ids + 901, 901);
    assertThat(report.get("other_partition").asInt()).isEqualTo(901);
    assertThat(report.at("/catch_99/ttl").asText()).isEqualTo("11s");
    assertThat(report.at("/catch_99/cache_max_ids").asInt()).isEqualTo(11);
    assertThat(report.at("/catch_all/gap_ms").asLong()).isEqualTo(25 * HOUR);
    assertThat(report.at("/catch_all/cache_max_ids").asInt()).isEqualTo(ids);
  }

  @Test
  void theAdvisedCacheSizeCatchesAllCopiesInARealConsumer() throws Exception {
    IntStream.range(0, 2000).forEach(id -> add(0, id, order(id)));
    add(0, 2000, order(700));
    BROKER.send(records);

    String size = "cache.max.ids=" + scan("--unique-key id").at("/catch_all/cache_max_ids");

    assertThat(size).isEqualTo("cache.max.ids=1300");
    for (String cache : List.of("in_memory", "compact")) {
      try (var application =
          new Application(topic, "unique.key=id", "cache.method=" + cache, size)) {
        assertThat(application.read().size()).as(cache).isEqualTo(2000);
      }
    }
  }

  @Test
  void startsFromATimeAndTakesScopeAndPerTopicSettingsFromEverySource() throws Exception {
    add(0, 0, order("a"));
    add(0, HOUR, order("a"));
    add(0, HOUR, order("a"));
    add(0, HOUR, order("a")).headers().add("x-replay", new byte[1]);
    add(1, HOUR, order("a"));
    add(2, 0, order("a"));
    BROKER.send(records);
    Path file = directory.resolve("dedup.properties");
    Files.writeString(file, "unique.key=other\nscope=topic\ntopic." + topic + ".unique.key=id");
    Cli cli = new Cli().env("DEDUP_SCOPE", "partition").java("-Ddedup.bypass.headers=x-re");

    Instant from = Instant.ofEpochMilli(START + HOUR);
    assertCounts(scan(cli, "--json --config %s --from %s", file, from).json(), 4, 1);
  }

  @Test
  void withoutAKeyRanksTheCandidatesInTheNewestRecordsAndTheBestOneWorks() throws Exception {
    IntStream.range(0, 4000).forEach(i -> add(i % 3, i, "{\"old\":" + i + "}"));
    String event = "{\"at\":%d,\"customer\":\"secret-%d\",\"event\":{\"id\":\"secret-%d\"}}";
    for (int i = 0; i < 21_000; i++) {
      int id = i % 100 == 99 ? i - 1 : i;
      add(i % 3, HOUR + i, event.formatted(START + id, id % 5000, id));
    }
    BROKER.send(records);

    JsonNode report = scan("--timeout 1m");

    assertThat(report.get("candidates").findValuesAsText("unique_key"))
        .containsExactly("event.id", "customer", "at");
    assertThat(report.get("records").asInt()).isBetween(20_000, 20_003);
    assertThat(report.toString()).doesNotContain("secret");
    assertCounts(scan("--unique-key " + report.get("unique_key").asText()), 25_000, 210);
  }

  @Test
  void saysFirstThatAKeyLooksWrongAndGivesNoAdvice() throws Exception {
    IntStream.range(0, 100).forEach(i -> add(0, i, "{\"type\":\"paid\",\"n\":" + i + "}"));
    BROKER.send(records);

    assertThat(scan(new Cli(), "--unique-key type").out())
        .startsWith("The key looks wrong")
        .contains("Compare %s-0@0 with %1$s-0@1".formatted(topic))
        .doesNotContain("ttl=", "paid");
  }

  @Test
  void judgesByContentWithinAWindowAndAdvisesOne() throws Exception {
    String reading = "{\"at\":%d,\"door\":\"open\",\"try\":%1$d}";
    IntStream.range(0, 30)
        .forEach(i -> add(0, i / 10 * HOUR + i % 10 * 300L, reading.formatted(i)));
    BROKER.send(records);

    JsonNode report = scan("unique.key=record:content,ignore.fields=at,try,window=1m");

    assertCounts(report, 30, 27);
    assertThat(report.get("different_content").asInt()).isZero();
    assertThat(report.at("/catch_all/window").asText()).isEqualTo("3s");
    assertThat(report.get("notes").toString()).contains("only the fields that the class maps");
    assertThat(report.get("cache_method").asText()).isEqualTo("kafka");
  }

  @Test
  void anEmptyTopicHasNoAdvice() throws Exception {
    JsonNode report = scan("--unique-key id");

    assertCounts(report, 0, 0);
    assertThat(report.get("catch_all").isNull()).isTrue();
  }

  @Test
  void endsBehindTransactionMarkersAndBeforeAnOpenTransaction() throws Exception {
    try (var producer = producer(Map.of("transactional.id", topic, "compression.type", "zstd"))) {
      producer.initTransactions();
      producer.beginTransaction();
      producer.send(add(0, 0, order("a"))).get();
      producer.abortTransaction();
      producer.beginTransaction();
      producer.send(add(0, 1, order("a"))).get();
      producer.send(add(1, 2, order("a"))).get();
      producer.commitTransaction();
      producer.beginTransaction();
      producer.send(add(1, 3, order("a"))).get();

      assertCounts(scan("--unique-key id"), 4, 3);
      assertCounts(scan("--unique-key id --command-property isolation.level=read_committed"), 2, 1);
    }
  }

  @Test
  void endsWhileAProducerGoesOn() throws Exception {
    AtomicBoolean scanning = new AtomicBoolean(true);
    try (var producer = producer(Map.of("linger.ms", 20))) {
      var record = new ProducerRecord<String, String>(topic, 0, null, order("a"));
      producer.send(record).get();
      Thread sender =
          new Thread(
              () ->
                  await()
                      .forever()
                      .pollInterval(Duration.ofMillis(2))
                      .until(() -> producer.send(record) == null || !scanning.get()));
      sender.start();
      try {
        Result result = scan(new Cli(), "--json --unique-key id");

        int read = result.json().get("records").asInt();
        assertThat(result.err().replace(",", "")).contains("Scanning " + read + " offset");
      } finally {
        scanning.set(false);
        sender.join();
      }
    }
  }

  @Test
  void usesTheUsersLocatorAndDeserializerAndComparesTopicsUnderScopeNamespace() throws Exception {
    String other = BROKER.newTopic(1);
    BROKER.send(topic, "a 1", "b 2");
    BROKER.send(other, "a 3");

    JsonNode report =
        scan(
            "--topic %s --scope namespace --class-path %s locator.class=%s"
                + " --command-property value.deserializer=%s",
            other,
            Jars.of(FirstWord.class),
            FirstWord.class.getName(),
            StringDeserializer.class.getName());

    assertCounts(report, 3, 1);
    assertThat(report.get("other_partition").asInt()).isEqualTo(1);
  }

  @Test
  void takesTheDeserializerFromASpringBootJar() throws Exception {
    BROKER.send(topic, order("a"), order("b"), order("a"));

    JsonNode report =
        scan(
            "--unique-key id --class-path %s --command-property value.deserializer=%s"
                + " --command-property spring.deserializer.value.delegate.class=%s",
            Jars.root().resolve("it/boot-app/target/boot-app.jar"),
            "org.springframework.kafka.support.serializer.ErrorHandlingDeserializer",
            StringDeserializer.class.getName());

    assertCounts(report, 3, 1);
  }

  @Test
  void estimatesAndSaysSoWhenTheIdsDoNotFitTheHeap() throws Exception {
    assertEstimates(topic, 3, 400_000, "-Xmx32m");
  }

  @Tag("full")
  @Test
  void readsMillionsOfRecordsInManyPartitionsOnASmallHeap() throws Exception {
    assertEstimates(BROKER.newTopic(200), 200, 3_000_000, "-Xmx64m");
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failed send shows in the count.
  private void assertEstimates(String name, int partitions, int ids, String heap) throws Exception {
    int copies = ids / 10;
    try (var producer = producer(Map.of("batch.size", 65_536, "linger.ms", 50))) {
      for (int i = 0; i < ids + copies; i++) {
        producer.send(new ProducerRecord<>(name, i % partitions, START + i, null, order(i % ids)));
      }
    }

    Cli cli = new Cli().java(heap);
    String words = "scan --json --bootstrap-server %s --topic %s --unique-key id";
    JsonNode report = cli.run(words, BROKER.address(), name).assertCode(0).json();

    assertThat(report.get("records").asInt()).isEqualTo(ids + copies);
    assertThat(report.get("estimated").asBoolean()).isTrue();
    assertThat(report.get("notes").toString()).contains("estimates from 1 in");
    assertThat(report.get("duplicates").asInt()).isCloseTo(copies, withinPercentage(10));
    assertThat(report.at("/catch_all/cache_max_ids").asInt()).isCloseTo(ids, withinPercentage(10));
  }

  @Tag("full")
  @ParameterizedTest
  @ValueSource(strings = {"gzip", "snappy", "lz4"})
  void readsEveryCompression(String type) throws Exception {
    try (var producer = producer(Map.of("compression.type", type))) {
      producer.send(add(0, 0, order("a"))).get();
      producer.send(add(0, 1, order("a"))).get();
    }
    assertCounts(scan("--unique-key id"), 2, 1);
  }

  @Tag("full")
  @Test
  void passesTheGapsOfACompactedTopic() throws Exception {
    String name = Broker.unique("compacted");
    BROKER.createTopic(
        name,
        1,
        Map.of("cleanup.policy", "compact", "segment.ms", "1", "min.cleanable.dirty.ratio", "0"));
    for (int i = 0; i < 5; i++) {
      BROKER.send(List.of(new ProducerRecord<>(name, 0, START + i * HOUR, "k", order("a"))));
    }
    await()
        .atMost(Duration.ofMinutes(1))
        .until(
            () -> {
              try (Application application = new Application(name, "unique.key=absent")) {
                return application.read().size() == 2;
              }
            });

    assertCounts(scan("--topic %s --unique-key id", name), 2, 1);
  }

  private static KafkaProducer<String, String> producer(Map<String, Object> more) {
    Map<String, Object> settings = new HashMap<>(more);
    settings.put("bootstrap.servers", BROKER.address());
    return new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
  }
}
