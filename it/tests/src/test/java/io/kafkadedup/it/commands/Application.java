package io.kafkadedup.it.commands;

import static org.awaitility.Awaitility.await;

import io.kafkadedup.it.support.Broker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** A consumer with the real interceptor, in a group of its own. */
final class Application implements AutoCloseable {
  final String group = Broker.unique("group");

  private final KafkaConsumer<String, String> consumer;
  private final List<TopicPartition> partitions;

  /** Each setting is {@code NAME=VALUE}, without the prefix. */
  Application(String topic, String... settings) {
    Map<String, Object> all = Broker.shared().consumerSettings(group);
    all.put("interceptor.classes", "io.kafkadedup.DedupInterceptor");
    for (String setting : settings) {
      String[] sides = setting.split("=", 2);
      all.put("dedup." + sides[0], sides[1]);
    }
    consumer = new KafkaConsumer<>(all);
    partitions =
        consumer.partitionsFor(topic).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList();
    consumer.assign(partitions);
  }

  /** Reads to the present end, commits, and returns the values that were delivered. */
  List<String> read() {
    List<String> values = new ArrayList<>();
    Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
    await()
        .atMost(Duration.ofMinutes(1))
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(1))
        .until(
            () -> {
              consumer.poll(Duration.ofMillis(50)).forEach(record -> values.add(record.value()));
              return partitions.stream().allMatch(p -> consumer.position(p) >= ends.get(p));
            });
    consumer.commitSync();
    return values;
  }

  @Override
  public void close() {
    consumer.close();
  }
}
