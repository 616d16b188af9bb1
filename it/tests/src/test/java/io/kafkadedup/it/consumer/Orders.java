package io.kafkadedup.it.consumer;

import static org.awaitility.Awaitility.await;

import io.kafkadedup.it.support.Broker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** A topic of JSON orders, keyed by their id, and a group that reads it through the interceptor. */
public final class Orders {
  public final Broker broker;
  public final String topic;
  public final String group;

  public Orders() {
    this(Broker.shared(), Broker.shared().newTopic(1), Broker.unique("group"));
  }

  public Orders(Broker broker, String topic, String group) {
    this.broker = broker;
    this.topic = topic;
    this.group = group;
  }

  public ProducerRecord<String, String> order(int partition, String id) {
    return new ProducerRecord<>(topic, partition, id, "{\"order\":{\"id\":\"" + id + "\"}}");
  }

  public void send(String... ids) {
    broker.send(Arrays.stream(ids).map(id -> order(0, id)).toList());
  }

  public TopicPartition partition() {
    return new TopicPartition(topic, 0);
  }

  public long committed() {
    return broker.committed(group, topic, 0);
  }

  /** Each extra setting is {@code NAME=VALUE}. */
  public Map<String, Object> settings(String... extra) {
    Map<String, Object> settings = broker.consumerSettings(group);
    settings.put("interceptor.classes", "io.kafkadedup.DedupInterceptor");
    settings.put("dedup.unique.key", "order.id");
    for (String setting : extra) {
      String[] parts = setting.split("=", 2);
      settings.put(parts[0], parts[1]);
    }
    return settings;
  }

  public Consumer<String, String> subscribe(String... extra) {
    Consumer<String, String> consumer = new KafkaConsumer<>(settings(extra));
    consumer.subscribe(List.of(topic));
    return consumer;
  }

  /** Polls to the end of all partitions, and returns what was delivered as {@code ID@OFFSET}. */
  public static List<String> drain(Consumer<String, String> consumer) {
    List<String> delivered = new ArrayList<>();
    until(
        () -> {
          consumer.poll(Duration.ofMillis(50)).forEach(record -> delivered.add(name(record)));
          var ends = consumer.endOffsets(consumer.assignment());
          return !ends.isEmpty()
              && ends.keySet().stream().allMatch(at -> consumer.position(at) >= ends.get(at));
        });
    return delivered;
  }

  public static String name(ConsumerRecord<?, ?> record) {
    return record.key() + "@" + record.offset();
  }

  /** Waits in this thread, as a consumer needs. */
  public static void until(Callable<Boolean> condition) {
    await()
        .atMost(Duration.ofMinutes(2))
        .pollInterval(Duration.ofMillis(10))
        .pollInSameThread()
        .until(condition);
  }
}
