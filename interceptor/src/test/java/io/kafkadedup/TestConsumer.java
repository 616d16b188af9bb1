package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.kafkadedup.internal.cache.journal.SimulatedTopic;
import io.kafkadedup.internal.wiring.DedupRuntime;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.StandardMBean;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;

/**
 * Calls an interceptor as a consumer would. A record is written {@code ID@OFFSET}, or {@code
 * ID@TOPIC:PARTITION:OFFSET} if it is not in partition 0 of {@code orders}. Its id is in the header
 * {@code id}, is its value, and is its key too unless {@code KEY/} comes first. {@code -KEY@OFFSET}
 * is a tombstone, and {@code ~SECONDS} at the end is a timestamp. {@code ~0} is 1 ms, as a window
 * refuses the timestamp 0.
 */
class TestConsumer implements AutoCloseable {
  private static final Pattern RECORD =
      Pattern.compile("(-)?(?:(.*)/)?(.*)@(?:(.+):(\\d+):)?(\\d+)(?:~(\\d+))?");

  private static final AtomicLong SEEDS = new AtomicLong();

  final ConsumerInterceptor<String, String> interceptor;
  final FakeRebalanceMetric rebalances;
  private final String clientId = UUID.randomUUID().toString();

  /** With a {@code client.id} in the settings, the interceptor does not see {@link #rebalance}. */
  TestConsumer(DedupRuntime runtime, Map<String, ?> settings, LongSupplier clock) {
    this(new DedupInterceptor<>(runtime, clock), settings);
  }

  /** A consumer that shares nothing with any other, as if it had a JVM of its own. */
  TestConsumer(Map<String, ?> settings, LongSupplier clock) {
    this(newRuntime(), settings, clock);
  }

  TestConsumer(ConsumerInterceptor<String, String> interceptor, Map<String, ?> settings) {
    this.interceptor = interceptor;
    Map<String, Object> all = new HashMap<>(settings);
    all.putIfAbsent("client.id", clientId);
    interceptor.configure(all);
    rebalances = new FakeRebalanceMetric(clientId);
    onCluster("east");
  }

  /** A consumer that never rebalances is one that uses {@code assign}. */
  TestConsumer rebalance() {
    rebalances.increment();
    return this;
  }

  /** A rebalance that leaves so many partitions, and in which some were revoked or all lost. */
  void rebalance(int assigned, boolean revoked, boolean lost) {
    rebalances.increment(assigned, revoked, lost);
  }

  /** Another consumer with this client id is created, which has no interceptor and never joins. */
  void loseMBeanToLaterConsumer() {
    // Kafka's Metrics registers this first, and the coordinator's MBean after it.
    try {
      MBeanServer server = ManagementFactory.getPlatformMBeanServer();
      ObjectName name =
          new ObjectName("kafka.consumer:type=kafka-metrics-count,client-id=" + clientId);
      server.registerMBean(new StandardMBean(() -> {}, Runnable.class), name);
      server.unregisterMBean(name);
    } catch (JMException e) {
      throw new IllegalStateException(e);
    }
    new FakeRebalanceMetric(clientId);
  }

  final void onCluster(String id) {
    ((ClusterResourceListener) interceptor).onUpdate(new ClusterResource(id));
  }

  /** Polls records separated by spaces, and returns those delivered in the same form. */
  String poll(String records) {
    return deliver(parse(records)).stream()
        .map(record -> new String(record.headers().lastHeader("text").value(), UTF_8))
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
    commit(0, offset);
  }

  void commit(int partition, long offset) {
    interceptor.onCommit(
        Map.of(new TopicPartition("orders", partition), new OffsetAndMetadata(offset)));
  }

  @Override
  public void close() {
    interceptor.close();
    rebalances.close();
  }

  static List<ConsumerRecord<String, String>> parse(String records) {
    List<ConsumerRecord<String, String>> parsed = new ArrayList<>();
    for (String text : records.split(" ", -1)) {
      Matcher parts = RECORD.matcher(text);
      if (!parts.matches()) {
        throw new IllegalArgumentException(text);
      }
      ConsumerRecord<String, String> record =
          new ConsumerRecord<>(
              requireNonNullElse(parts.group(4), "orders"),
              Integer.parseInt(requireNonNullElse(parts.group(5), "0")),
              Long.parseLong(parts.group(6)),
              parts.group(7) == null ? -1 : Math.max(1, 1000 * Long.parseLong(parts.group(7))),
              TimestampType.CREATE_TIME,
              -1,
              -1,
              requireNonNullElse(parts.group(2), parts.group(3)),
              parts.group(1) == null ? parts.group(3) : null,
              new RecordHeaders(),
              Optional.empty());
      record.headers().add("id", parts.group(3).getBytes(UTF_8)).add("text", text.getBytes(UTF_8));
      parsed.add(record);
    }
    return parsed;
  }

  static ConsumerRecord<String, String> record(
      String topic, int partition, long offset, String id, String value) {
    var record = new ConsumerRecord<>(topic, partition, offset, id, value);
    record.headers().add("id", id.getBytes(UTF_8));
    return record;
  }

  static ConsumerRecord<String, String> stamped(
      ConsumerRecord<String, String> record, long timestamp) {
    return new ConsumerRecord<>(
        record.topic(),
        record.partition(),
        record.offset(),
        timestamp,
        TimestampType.CREATE_TIME,
        -1,
        -1,
        record.key(),
        record.value(),
        record.headers(),
        Optional.empty());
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

  /** The state of a freshly started JVM, whose journals can use a {@link SimulatedTopic}. */
  static DedupRuntime newRuntime() {
    return newRuntime(SEEDS.incrementAndGet());
  }

  static DedupRuntime newRuntime(long seed) {
    return new DedupRuntime(SimulatedTopic.CLIENTS, new Random(seed));
  }
}
