package io.kafkadedup.it.plain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;

import java.io.PrintStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** One consumer's poll loop. It commits after each batch, if it has a group. */
final class Reader {
  private static final PrintStream OUT = new PrintStream(System.out, true, UTF_8);

  private final List<String> topics;
  private final boolean follows;
  private final long failsAt;
  private final boolean grouped;
  private long stallMs;
  private long seen;

  private Reader(Properties settings) {
    topics = List.of(requireNonNull(settings.getProperty("app.topics"), "app.topics").split(","));
    follows = Boolean.parseBoolean(settings.getProperty("app.follow"));
    failsAt = Long.parseLong(settings.getProperty("app.fail.at", "0"));
    stallMs = Long.parseLong(settings.getProperty("app.stall.ms", "0"));
    grouped = settings.containsKey("group.id");
  }

  static void run(Properties settings) {
    Reader reader = new Reader(settings);
    boolean closes = Boolean.parseBoolean(settings.getProperty("app.close", "true"));
    settings.keySet().removeIf(name -> name.toString().startsWith("app."));
    OUT.println("started");
    Consumer<Object, Object> consumer = new KafkaConsumer<>(settings);
    reader.read(consumer);
    if (closes) {
      consumer.close();
    }
    OUT.println("done");
  }

  private void read(Consumer<Object, Object> consumer) {
    List<TopicPartition> partitions =
        topics.stream()
            .flatMap(topic -> consumer.partitionsFor(topic).stream())
            .map(info -> new TopicPartition(info.topic(), info.partition()))
            .collect(toList());
    Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
    if (grouped) {
      consumer.subscribe(topics);
    } else {
      consumer.assign(partitions);
    }
    boolean isCommitted = true;
    while (follows || !isCommitted || !reached(consumer, ends)) {
      handle(consumer.poll(Duration.ofMillis(100))).forEach(consumer::seek);
      isCommitted = !grouped || commit(consumer);
    }
  }

  /** Returns, for each partition, the first offset that a failure left unhandled. */
  private Map<TopicPartition, Long> handle(Iterable<ConsumerRecord<Object, Object>> batch) {
    Map<TopicPartition, Long> unhandled = new HashMap<>();
    for (ConsumerRecord<Object, Object> record : batch) {
      String position = record.topic() + " " + record.partition() + " " + record.offset();
      if (unhandled.isEmpty() && ++seen != failsAt) {
        process(record);
      } else {
        if (unhandled.isEmpty()) {
          OUT.println("failed " + position);
        }
        unhandled.putIfAbsent(
            new TopicPartition(record.topic(), record.partition()), record.offset());
      }
    }
    return unhandled;
  }

  private void process(ConsumerRecord<Object, Object> record) {
    String value = String.valueOf(record.value()).replace("\n", "\\n").replace("\r", "\\r");
    OUT.println(
        "record "
            + record.topic()
            + " "
            + record.partition()
            + " "
            + record.offset()
            + " "
            + value);
    if (stallMs > 0) {
      try {
        Thread.sleep(stallMs);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
      stallMs = 0;
    }
  }

  private static boolean commit(Consumer<?, ?> consumer) {
    try {
      consumer.commitSync();
      return true;
    } catch (CommitFailedException e) {
      OUT.println("evicted");
      return false;
    }
  }

  private static boolean reached(Consumer<?, ?> consumer, Map<TopicPartition, Long> ends) {
    return !consumer.assignment().isEmpty()
        && consumer.assignment().stream()
            .allMatch(
                partition -> consumer.position(partition) >= ends.getOrDefault(partition, 0L));
  }
}
