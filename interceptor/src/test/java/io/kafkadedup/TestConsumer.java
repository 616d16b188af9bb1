package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.TopicPartition;

/**
 * Calls an interceptor as a consumer would. A record is written {@code ID@OFFSET}, or {@code
 * ID@TOPIC:PARTITION:OFFSET} if it is not in partition 0 of {@code orders}. Its id is in the header
 * {@code id}.
 */
final class TestConsumer implements AutoCloseable {
  final DedupInterceptor<String, String> interceptor;

  TestConsumer(Map<String, ?> settings, LongSupplier clock) {
    interceptor = new DedupInterceptor<>(clock);
    interceptor.configure(settings);
    onCluster("east");
  }

  void onCluster(String id) {
    interceptor.onUpdate(new ClusterResource(id));
  }

  /** Polls records separated by spaces, and returns those delivered in the same form. */
  String poll(String records) {
    return deliver(parse(records)).stream()
        .map(ConsumerRecord::value)
        .collect(Collectors.joining(" "));
  }

  List<ConsumerRecord<String, String>> deliver(List<ConsumerRecord<String, String>> records) {
    List<ConsumerRecord<String, String>> delivered = new ArrayList<>();
    interceptor.onConsume(batch(records)).forEach(delivered::add);
    return delivered;
  }

  /** Polls the ids from {@code from} to before {@code to}, 500 at a time, and counts deliveries. */
  int pollIds(int from, int to, long firstOffset) {
    int delivered = 0;
    for (int start = from; start < to; start += 500) {
      List<ConsumerRecord<String, String>> records = new ArrayList<>();
      for (int id = start; id < Math.min(to, start + 500); id++) {
        records.add(record("orders", 0, firstOffset + id - from, "id-" + id, "value"));
      }
      delivered += deliver(records).size();
    }
    return delivered;
  }

  void commit(long offset) {
    interceptor.onCommit(Map.of(new TopicPartition("orders", 0), new OffsetAndMetadata(offset)));
  }

  @Override
  public void close() {
    interceptor.close();
  }

  static List<ConsumerRecord<String, String>> parse(String records) {
    List<ConsumerRecord<String, String>> parsed = new ArrayList<>();
    for (String text : records.split(" ", -1)) {
      String[] parts =
          (text.contains(":") ? text : text.replace("@", "@orders:0:")).split("[@:]", -1);
      parsed.add(
          record(parts[1], Integer.parseInt(parts[2]), Long.parseLong(parts[3]), parts[0], text));
    }
    return parsed;
  }

  static ConsumerRecord<String, String> record(
      String topic, int partition, long offset, String id, String value) {
    var record = new ConsumerRecord<>(topic, partition, offset, id, value);
    record.headers().add("id", id.getBytes(UTF_8));
    return record;
  }

  static ConsumerRecords<String, String> batch(List<ConsumerRecord<String, String>> records) {
    Map<TopicPartition, List<ConsumerRecord<String, String>>> lists = new LinkedHashMap<>();
    Map<TopicPartition, OffsetAndMetadata> next = new LinkedHashMap<>();
    for (ConsumerRecord<String, String> record : records) {
      TopicPartition at = new TopicPartition(record.topic(), record.partition());
      lists.computeIfAbsent(at, key -> new ArrayList<>()).add(record);
      next.put(at, new OffsetAndMetadata(record.offset() + 1));
    }
    return new ConsumerRecords<>(lists, next);
  }
}
