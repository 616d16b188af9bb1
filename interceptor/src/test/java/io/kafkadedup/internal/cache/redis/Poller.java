package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.DedupInterceptor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.TopicPartition;

/** The real interceptor on Redis, given records of the topic {@code orders} whose key is the id. */
final class Poller implements AutoCloseable {
  private final DedupInterceptor<String, String> interceptor = new DedupInterceptor<>();

  /** The pairs are further settings. */
  Poller(String uri, String... pairs) {
    Map<String, String> settings = new HashMap<>();
    settings.putAll(Map.of("group.id", "billing", "dedup.unique.key", "record:key"));
    settings.putAll(Map.of("dedup.cache.method", "redis", "dedup.redis.timeout", "30s"));
    settings.put("dedup.redis.uri", uri);
    for (int i = 0; i < pairs.length; i += 2) {
      settings.put(pairs[i], pairs[i + 1]);
    }
    interceptor.configure(settings);
    interceptor.onUpdate(new ClusterResource("east"));
  }

  /** The ids {@code id-FROM} and on. */
  static List<String> ids(int from, int count) {
    return IntStream.range(from, from + count).mapToObj(i -> "id-" + i).toList();
  }

  /** Returns how many were delivered. */
  int poll(int partition, long firstOffset, List<String> ids) {
    List<ConsumerRecord<String, String>> records = new ArrayList<>();
    for (String id : ids) {
      records.add(new ConsumerRecord<>("orders", partition, firstOffset + records.size(), id, "v"));
    }
    TopicPartition at = new TopicPartition("orders", partition);
    return interceptor.onConsume(new ConsumerRecords<>(Map.of(at, records), Map.of())).count();
  }

  void commit(int partition, long offset) {
    interceptor.onCommit(
        Map.of(new TopicPartition("orders", partition), new OffsetAndMetadata(offset)));
  }

  @Override
  public void close() {
    interceptor.close();
  }
}
