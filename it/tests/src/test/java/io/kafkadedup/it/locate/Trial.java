package io.kafkadedup.it.locate;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.kafkadedup.it.support.Broker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** Records on a topic of their own, each with what a consumer with the interceptor should do. */
final class Trial {
  private final Broker broker = Broker.shared();
  private final String topic = broker.newTopic(1);
  private final List<ProducerRecord<String, String>> records = new ArrayList<>();
  private final List<Long> wanted = new ArrayList<>();

  /** Single quotes in the key and value stand for double ones. Headers are names and values. */
  Trial delivers(String key, String value, String... headers) {
    wanted.add((long) records.size());
    return drops(key, value, headers);
  }

  Trial drops(String key, String value, String... headers) {
    var record = new ProducerRecord<>(topic, 0, json(key), json(value));
    for (int i = 0; i < headers.length; i += 2) {
      record.headers().add(headers[i], headers[i + 1].getBytes(ISO_8859_1));
    }
    records.add(record);
    return this;
  }

  void check(Map<String, ?> dedup) {
    broker.send(records);
    Map<String, Object> settings = broker.consumerSettings(Broker.unique("group"));
    settings.put("interceptor.classes", "io.kafkadedup.DedupInterceptor");
    settings.putAll(dedup);
    TopicPartition partition = new TopicPartition(topic, 0);
    List<Long> delivered = new ArrayList<>();
    try (var consumer = new KafkaConsumer<>(settings)) {
      consumer.assign(List.of(partition));
      await()
          .atMost(Duration.ofMinutes(1))
          .pollInSameThread()
          .pollInterval(Duration.ofMillis(1))
          .until(
              () -> {
                consumer.poll(Duration.ofMillis(50)).forEach(r -> delivered.add(r.offset()));
                return consumer.position(partition) == records.size();
              });
    }
    assertThat(delivered).as("offsets delivered").isEqualTo(wanted);
  }

  private static String json(String text) {
    return text == null ? null : text.replace('\'', '"');
  }
}
