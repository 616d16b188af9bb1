package io.kafkadedup.it.consumer;

import static io.kafkadedup.it.consumer.Orders.drain;
import static io.kafkadedup.it.consumer.Orders.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.RedisServer;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** First copies that a real broker has taken away, or that are on another cluster. */
@ParameterizedClass
@ValueSource(strings = {"in_memory", "compact", "redis"})
class TakeOverIT {
  @AutoClose private static final RedisServer REDIS = new RedisServer();
  @AutoClose private static final Broker OTHER_CLUSTER = new Broker();

  private final Broker broker = Broker.shared();
  private final Orders orders = new Orders(broker, Broker.unique("orders"), Broker.unique("group"));
  private final String cache;

  TakeOverIT(String cache) {
    this.cache = cache;
  }

  @Test
  void aCopyIsDeliveredWhenCompactionRemovesAFirstThatWasNeverHandled() {
    createCompactedTopic();
    orders.send("z");
    try (var crashes = subscribe(orders)) {
      drain(crashes);
      crashes.commitSync();
      orders.send("a");
      assertThat(drain(crashes)).containsExactly("a@1");
    }
    orders.send("a");
    awaitCompactionOf("a@1");
    try (var restarted = subscribe(orders)) {
      assertThat(drain(restarted)).containsOnlyOnce("a@2");
    }
  }

  @Test
  void aRewindToRebuildATableGetsTheCopyOfACompactedFirst() {
    createCompactedTopic();
    try (var consumer = subscribe(orders)) {
      orders.send("a");
      assertThat(drain(consumer)).containsExactly("a@0");
      orders.send("a");
      assertThat(drain(consumer)).isEmpty();
      consumer.commitSync();
      awaitCompactionOf("a@0");
      consumer.seekToBeginning(List.of(orders.partition()));
      assertThat(drain(consumer)).containsOnlyOnce("a@1");
    }
  }

  @Test
  void twoClustersThatShareNamesEachDeliverAnOrderOnce() {
    Orders mirrored = new Orders(OTHER_CLUSTER, orders.topic, orders.group);
    broker.createTopic(orders.topic, 1, Map.of());
    OTHER_CLUSTER.createTopic(orders.topic, 1, Map.of());
    orders.send("a", "b");
    mirrored.send("a", "a", "c", "b");
    try (var here = subscribe(orders, "dedup.redelivery=drop_committed");
        var there = subscribe(mirrored, "dedup.redelivery=drop_committed")) {
      assertThat(drain(here)).containsExactly("a@0", "b@1");
      here.commitSync();
      assertThat(drain(there)).containsExactly("a@0", "c@2", "b@3");
    }
  }

  @Test
  void aTopicThatIsMadeAgainLosesNothingToTheOldCommit() throws Exception {
    broker.createTopic(orders.topic, 1, Map.of());
    orders.send("a", "b", "c");
    try (var consumer = subscribe(orders, "dedup.redelivery=drop_committed")) {
      drain(consumer);
      consumer.commitSync();
    }
    broker.admin().deleteTopics(List.of(orders.topic)).all().get();
    until(() -> orders.committed() == -1);
    broker.createTopic(orders.topic, 1, Map.of());
    orders.send("x", "y");
    for (int life = 0; life < 2; life++) {
      try (var crashes = subscribe(orders, "dedup.redelivery=drop_committed")) {
        assertThat(drain(crashes)).containsExactly("x@0", "y@1");
      }
    }
  }

  private Consumer<String, String> subscribe(Orders from, String... extra) {
    Stream<String> caching =
        Stream.of(
            "dedup.cache.method=" + cache,
            "dedup.redis.uri=" + REDIS.uri(),
            "dedup.redis.timeout=1m");
    return from.subscribe(Stream.concat(caching, Stream.of(extra)).toArray(String[]::new));
  }

  private void createCompactedTopic() {
    broker.createTopic(
        orders.topic,
        1,
        Map.of("cleanup.policy", "compact", "segment.ms", "1", "min.cleanable.dirty.ratio", "0"));
  }

  /** The broker cleans only closed segments, and closes one only when more is written. */
  private void awaitCompactionOf(String record) {
    try (var plain =
        new KafkaConsumer<String, String>(broker.consumerSettings(Broker.unique("plain")))) {
      plain.assign(List.of(orders.partition()));
      until(
          () -> {
            orders.send(Broker.unique("filler"));
            plain.seekToBeginning(List.of(orders.partition()));
            return !drain(plain).contains(record);
          });
    }
  }
}
