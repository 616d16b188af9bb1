package io.kafkadedup.it.frameworks;

import static io.kafkadedup.it.consumer.Orders.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.consumer.Orders;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The interceptor set by hand on the input of a Streams application that repartitions and counts.
 */
class StreamsIT {
  private final Orders orders = new Orders();
  private final Map<String, Long> counts = new ConcurrentHashMap<>();

  @ParameterizedTest
  @ValueSource(strings = {"at_least_once", "exactly_once_v2"})
  void countsEachOrderOnceAcrossARestartThatRestoresItsState(
      String guarantee, @TempDir Path state) {
    orders.send("a", "b", "a", "end1");
    runUntil("end1", 4, guarantee, state.resolve("first"));
    assertThat(counts).containsEntry("all", 3L).containsEntry("a", 1L);

    orders.send("b", "c", "a", "end2");
    runUntil("end2", 8, guarantee, state.resolve("second"));
    assertThat(counts).containsEntry("all", 5L).containsEntry("a", 1L).containsEntry("b", 1L);
  }

  private void runUntil(String last, long committed, String guarantee, Path state) {
    StreamsBuilder builder = new StreamsBuilder();
    // Each order goes through the repartition topic twice, where it must not be deduplicated.
    builder.<String, String>stream(orders.topic)
        .flatMap((id, order) -> List.of(KeyValue.pair("all", order), KeyValue.pair(id, order)))
        .groupByKey()
        .count()
        .toStream()
        .foreach(counts::put);
    try (KafkaStreams streams = new KafkaStreams(builder.build(), settings(guarantee, state))) {
      streams.start();
      until(() -> counts.containsKey(last) && orders.committed() == committed);
    }
  }

  private Properties settings(String guarantee, Path state) {
    Properties settings = new Properties();
    settings.put("application.id", orders.group);
    settings.put("bootstrap.servers", orders.broker.address());
    settings.put("processing.guarantee", guarantee);
    settings.put("state.dir", state.toString());
    settings.put("commit.interval.ms", "100");
    settings.put("statestore.cache.max.bytes", "0");
    settings.put(
        "dsl.store.suppliers.class", BuiltInDslStoreSuppliers.InMemoryDslStoreSuppliers.class);
    settings.put("default.key.serde", Serdes.StringSerde.class);
    settings.put("default.value.serde", Serdes.StringSerde.class);
    // A static member gets its tasks back without waiting for the last life's session to end.
    settings.put("main.consumer.group.instance.id", "only");
    settings.put("main.consumer.interceptor.classes", "io.kafkadedup.DedupInterceptor");
    settings.put("main.consumer.dedup.topics", orders.topic);
    settings.put("main.consumer.dedup.unique.key", "order.id");
    return settings;
  }
}
