package io.kafkadedup.it.relay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.kafkadedup.Deduplicator;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.RedisServer;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RelayIT {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Broker BROKER = Broker.shared();

  @AutoClose private static final RedisServer REDIS = new RedisServer();
  @AutoClose private final Endpoint endpoint = new Endpoint();
  @TempDir private Path directory;

  private final String topic = BROKER.newTopic(1);
  private final String group = Broker.unique("relay");
  private final Properties settings = new Properties();
  private final CountDownLatch stop = new CountDownLatch(1);
  private final FutureTask<Boolean> relay = new FutureTask<>(() -> run(KafkaConsumer::new));

  @BeforeEach
  void configure() {
    settings.put("topic", topic);
    settings.put("allowed.hosts", "127.0.0.1");
    settings.put("retry.base.wait.ms", "2");
    settings.put("kafka.bootstrap.servers", BROKER.address());
    settings.put("kafka.group.id", group);
    settings.put("kafka.fetch.max.wait.ms", "50");
    settings.put("dedup.cache.method", "redis");
    settings.put("dedup.redis.uri", REDIS.uri());
  }

  @AfterEach
  void stopRelay() {
    stop.countDown();
  }

  @Test
  void callsOnceForAllCopiesOfAnIdAndEachTimeWithoutOne() {
    BROKER.send(
        topic,
        message("/a", "'id':'1'"),
        message("/a", "'id':1"),
        json("{'type':'mail','url':'" + endpoint.url("/mail") + "'}"),
        null,
        message("/b", "'id':null"),
        message("/b", "'id':null"),
        message("/a", "'id':'1'"));
    start();

    awaitCommit(7);
    assertThat(endpoint.paths()).containsExactly("/a", "/b", "/b");
  }

  @Test
  void postsJsonUnlessTheMessageSaysOtherwise() {
    BROKER.send(
        topic,
        message("/a", "'body':{'sum':0.10000000000000000010,'to':'Zoë'}"),
        message("/b", "'method':'put','headers':{'content-type':'text/plain','n':7},'body':'hi'"));
    start();

    awaitCommit(2);
    assertThat(endpoint.calls)
        .extracting(call -> call.method() + call.headers().get("Content-Type") + call.body())
        .containsExactly(
            json("POST[application/json]{'sum':0.10000000000000000010,'to':'Zoë'}"),
            "PUT[text/plain]hi");
    assertThat(endpoint.calls.get(1).headers().get("n")).containsExactly("7");
  }

  @Test
  void retriesAnythingBut2xxAndFollowsNoRedirect() {
    endpoint.answerNext(500, 404, 307, 204);
    BROKER.send(topic, message("/a", "'id':'a'"));
    start();

    awaitCommit(1);
    assertThat(endpoint.paths()).containsExactly("/a", "/a", "/a", "/a");
  }

  @Test
  void repeatsNoCallAfterACrashBeforeTheCommit() throws IOException {
    BROKER.send(topic, message("/a", "'id':'a'"), message("/b", "'id':null"));
    for (int uncommitted = 1; uncommitted <= 2; uncommitted++) {
      int crashAt = uncommitted;
      assertThatThrownBy(() -> run(consumer -> crashingAtCommitOf(crashAt, consumer)))
          .hasMessage("crash");
    }
    assertThat(endpoint.paths()).containsExactly("/a", "/b");
    assertThat(BROKER.committed(group, topic, 0)).isOne();

    try (Jvm forked = fork()) {
      awaitCommit(2);
      forked.terminate();
      forked.awaitExit();
      assertThat(forked.output()).contains("@1 was relayed before").doesNotContain("ERROR");
    }
    assertThat(endpoint.paths()).containsExactly("/a", "/b");
  }

  @Test
  void stopsUncommittedWhenItsTriesAreUsedUpAndCallsAgainAfterARestart() throws IOException {
    settings.put("retry.tries", "2");
    endpoint.answerNext(503, 503);
    BROKER.send(topic, message("/a?token=secret", "'id':'a'"), message("/b", "'id':'b'"));
    try (Jvm forked = fork()) {
      assertThat(forked.awaitExit()).isOne();
      assertThat(forked.output())
          .contains("Stopping at " + topic + "-0@0", "status 503")
          .doesNotContain("secret");
    }
    assertThat(BROKER.committed(group, topic, 0)).isEqualTo(-1);

    start();
    awaitCommit(2);
    assertThat(endpoint.paths()).containsExactly("/a", "/a", "/a", "/b");
  }

  @Test
  void givesUpWhenItsTimeIsOverThoughTheEndpointNeverAnswers() {
    settings.put("retry.timeout.ms", "300");
    settings.put("request.timeout.ms", "600000");
    endpoint.answerNext(Endpoint.SILENCE);
    BROKER.send(topic, message("/a", "'id':'a'"));

    start();
    assertThat(relay).succeedsWithin(PATIENCE).isEqualTo(false);
    assertThat(BROKER.committed(group, topic, 0)).isEqualTo(-1);
  }

  @Test
  void stopsBetweenTriesWithoutCommittingOrRejecting() {
    settings.put("retry.base.wait.ms", "500000");
    settings.put("retry.max.wait.ms", "500000");
    settings.put("on.give.up", "reject");
    endpoint.answerNext(503);
    BROKER.send(topic, message("/a", "'id':'a'"));
    start();
    await().atMost(PATIENCE).until(() -> !endpoint.calls.isEmpty());
    stop.countDown();

    assertThat(relay).succeedsWithin(PATIENCE).isEqualTo(true);
    assertThat(BROKER.committed(group, topic, 0)).isEqualTo(-1);
  }

  @Test
  void movesWhatItCannotRelayToTheRejectedTopicAndGoesOn() {
    BROKER.createTopic(topic + "-rejected", 1, Map.of());
    settings.put("allowed.hosts", "127.0.0.1:" + endpoint.port());
    settings.put("on.give.up", "reject");
    settings.put("retry.tries", "1");
    endpoint.answerNext(400);
    try (Endpoint unlisted = new Endpoint()) {
      BROKER.send(
          topic,
          "{\"type\":",
          json("{'type':'http'}"),
          json("{'type':'http','url':'http://localhost:" + endpoint.port() + "/'}"),
          json("{'type':'http','url':'" + unlisted.url("/") + "'}"),
          message("/a", "'id':{}"),
          message("/refused", "'id':'a'"),
          message("/b", "'id':'a'"));
      start();

      awaitCommit(7);
      assertThat(unlisted.calls).isEmpty();
    }
    assertThat(endpoint.paths()).containsExactly("/refused", "/b");
    assertThat(reasonsForRejection(6))
        .containsExactly(
            "it is not JSON",
            "its url, method or headers are not valid",
            "its host is not in allowed.hosts",
            "its host is not in allowed.hosts",
            "its id is neither intact text nor a whole number",
            "try 1 was the last, and ended in status 400");
  }

  @Test
  void stopsUncommittedWhenTheRejectedTopicTakesNothing() {
    settings.put("rejected.topic", "not a name");
    BROKER.send(topic, "no JSON");

    start();
    assertThat(relay).succeedsWithin(PATIENCE).isEqualTo(false);
    assertThat(BROKER.committed(group, topic, 0)).isEqualTo(-1);
  }

  @Test
  void refusesToStartWithoutAListOfHosts() throws IOException {
    settings.remove("allowed.hosts");
    try (Jvm forked = fork()) {
      assertThat(forked.awaitExit()).isEqualTo(2);
      assertThat(forked.output()).contains("allowed.hosts").hasLineCount(1);
    }
  }

  private void start() {
    new Thread(relay).start();
  }

  private boolean run(Function<Map<String, Object>, Consumer<byte[], byte[]>> consumers)
      throws InterruptedException {
    RelaySettings read = new RelaySettings(settings);
    try (var deduplicator = Deduplicator.create(read.deduplicator());
        var consumer = consumers.apply(read.consumer());
        var producer = new KafkaProducer<byte[], byte[]>(read.producer())) {
      return new Relay(read, deduplicator, consumer, producer, stop).run();
    }
  }

  private Jvm fork() throws IOException {
    Path file = directory.resolve("relay.properties");
    try (Writer out = Files.newBufferedWriter(file)) {
      settings.store(out, null);
    }
    Path jar = Jars.root().resolve("it/relay/target/relay.jar");
    return new Jvm(List.of("-XX:TieredStopAtLevel=1", "-jar", jar.toString(), file.toString()));
  }

  private static Consumer<byte[], byte[]> crashingAtCommitOf(
      long offset, Map<String, Object> settings) {
    return new KafkaConsumer<>(settings) {
      @Override
      public void commitSync(Map<TopicPartition, OffsetAndMetadata> offsets) {
        if (offsets.containsValue(new OffsetAndMetadata(offset))) {
          throw new IllegalStateException("crash");
        }
        super.commitSync(offsets);
      }
    };
  }

  private void awaitCommit(long offset) {
    await().atMost(PATIENCE).until(() -> BROKER.committed(group, topic, 0) == offset);
  }

  private List<String> reasonsForRejection(int count) {
    List<String> reasons = new ArrayList<>();
    try (var consumer = new KafkaConsumer<String, String>(BROKER.consumerSettings("unused"))) {
      consumer.assign(List.of(new TopicPartition(topic + "-rejected", 0)));
      await()
          .atMost(PATIENCE)
          .pollInSameThread()
          .until(
              () -> {
                for (var record : consumer.poll(Duration.ofMillis(100))) {
                  byte[] reason = record.headers().lastHeader("relay-rejected").value();
                  reasons.add(new String(reason, UTF_8));
                }
                return reasons.size() >= count;
              });
    }
    return reasons;
  }

  private String message(String path, String members) {
    return json("{'type':'http','url':'" + endpoint.url(path) + "'," + members + "}");
  }

  private static String json(String singleQuoted) {
    return singleQuoted.replace('\'', '"');
  }
}
