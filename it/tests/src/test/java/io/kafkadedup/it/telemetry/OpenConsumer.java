package io.kafkadedup.it.telemetry;

import java.time.Duration;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;

/** The consumer of a forked application that has more to do before it closes it. */
final class OpenConsumer implements AutoCloseable {
  private final KafkaConsumer<String, String> consumer;
  private final TopicPartition partition;

  /** Each argument is {@code NAME=VALUE}. */
  OpenConsumer(String[] arguments) {
    Properties settings = new Properties();
    settings.put("auto.offset.reset", "earliest");
    for (String argument : arguments) {
      String[] parts = argument.split("=", 2);
      settings.put(parts[0], parts[1]);
    }
    partition = new TopicPartition((String) settings.remove("app.topics"), 0);
    consumer = new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer());
    consumer.assign(List.of(partition));
  }

  void readOneBatch() {
    readUpTo(consumer.position(partition) + 1);
  }

  void readToTheEnd() {
    readUpTo(consumer.endOffsets(List.of(partition)).get(partition));
  }

  private void readUpTo(long offset) {
    while (consumer.position(partition) < offset) {
      consumer
          .poll(Duration.ofMillis(100))
          .forEach(record -> System.out.println("record " + record.offset()));
    }
  }

  @Override
  public void close() {
    consumer.close();
  }
}
