package io.kafkadedup.it.rule;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/**
 * A topic, its producer and a group that reads it. A record's key is its id. All partitions are
 * sent the same ids, which are compared within a partition. It uses only the API of kafka-clients
 * 2.0.
 */
final class Group implements AutoCloseable {
  /** Of the topic and of the group. */
  final String name = "rule-" + UUID.randomUUID().toString().substring(0, 8);

  final List<TopicPartition> partitions = new ArrayList<>();

  private final AdminClient admin;
  private final String address;
  private final String redisUri;
  private final Protocol protocol;
  private final String cache;
  private final List<Member> members = new ArrayList<>();
  private final Map<TopicPartition, Long> endOffsets = new HashMap<>();
  private final KafkaProducer<String, String> producer;
  private @Nullable KafkaProducer<String, String> transactional;

  Group(AdminClient admin, String address, String redisUri, Protocol protocol, String cache) {
    this.admin = admin;
    this.address = address;
    this.redisUri = redisUri;
    this.protocol = protocol;
    this.cache = cache;
    producer = newProducer(Map.of());
  }

  void createTopic(int partitionCount) {
    createTopic(partitionCount, Map.of());
  }

  private void createTopic(int partitionCount, Map<String, String> settings) {
    NewTopic topic = new NewTopic(name, partitionCount, (short) 1).configs(settings);
    get(admin.createTopics(List.of(topic)).all());
    for (int i = 0; i < partitionCount; i++) {
      partitions.add(new TopicPartition(name, i));
    }
  }

  void createCompactedTopic() {
    createTopic(
        1,
        Map.of("cleanup.policy", "compact", "segment.ms", "1", "min.cleanable.dirty.ratio", "0"));
  }

  void send(String... ids) {
    send(List.of(ids));
  }

  void send(List<String> ids) {
    write(producer, ids, "value");
  }

  void sendTombstone(String key) {
    write(producer, List.of(key), null);
  }

  void sendInTransaction(List<String> ids) {
    write(beginTransaction(), ids, "value").commitTransaction();
  }

  void sendTombstoneInTransaction(String key) {
    write(beginTransaction(), List.of(key), null).commitTransaction();
  }

  void sendAndAbort(List<String> ids) {
    write(beginTransaction(), ids, "value").abortTransaction();
  }

  /** The offset after the last record that was sent. */
  long endOffset(TopicPartition partition) {
    return endOffsets.getOrDefault(partition, 0L);
  }

  void deleteRecordsBefore(long offset) {
    for (TopicPartition partition : partitions) {
      get(admin.deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(offset))).all());
    }
  }

  /** The broker cleans only closed segments, and closes one only when more is written. */
  void sendFillersUntilCompactedBefore(long offset) {
    try (var plain = new KafkaConsumer<String, String>(plainSettings())) {
      plain.assign(partitions);
      until(
          () -> {
            send("filler-" + endOffset(partitions.get(0)));
            plain.seekToBeginning(partitions);
            ConsumerRecords<String, String> found = plain.poll(Duration.ofSeconds(1));
            return !found.isEmpty() && found.iterator().next().offset() >= offset;
          });
    }
  }

  /**
   * Subscribes a new member. Each extra setting is {@code NAME=VALUE}. Its client id sorts after
   * those before it, and its journal shares no memory with theirs.
   */
  Member subscribe(String... extra) {
    String clientId = name + "-" + members.size();
    Map<String, Object> settings = plainSettings();
    settings.putAll(protocol.settings());
    settings.put("group.id", name);
    settings.put("client.id", clientId);
    settings.put("interceptor.classes", "io.kafkadedup.DedupInterceptor");
    settings.put("dedup.unique.key", "record:key");
    settings.put("dedup.scope", "partition");
    settings.put("dedup.cache.method", cache);
    if (cache.equals("redis")) {
      settings.put("dedup.redis.uri", redisUri);
      settings.put("dedup.redis.timeout", "1m");
    } else if (cache.equals("kafka")) {
      settings.put("dedup.journal.client.client.id", clientId + "-journal");
    }
    for (String setting : extra) {
      String[] pair = setting.split("=", 2);
      settings.put(pair[0], pair[1]);
    }
    Member member = new Member(this, settings);
    members.add(member);
    return member;
  }

  /** Polls the members until each has an equal share of the partitions. */
  void awaitBalance(Member... sharers) {
    int share = partitions.size() / sharers.length;
    until(
        () -> {
          List.of(sharers).forEach(Member::poll);
          return List.of(sharers).stream().allMatch(each -> each.assignment().size() == share);
        });
  }

  void awaitNoMembers() {
    until(
        () -> get(admin.describeConsumerGroups(List.of(name)).all()).get(name).members().isEmpty());
  }

  /** Waits in this thread, as a consumer needs. */
  static void until(Callable<Boolean> condition) {
    await()
        .atMost(Duration.ofMinutes(1))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .until(condition);
  }

  @Override
  public void close() {
    members.forEach(Member::close);
    producer.close();
    if (transactional != null) {
      transactional.close();
    }
  }

  private Map<String, Object> plainSettings() {
    Map<String, Object> settings = new HashMap<>();
    settings.put("bootstrap.servers", address);
    settings.put("auto.offset.reset", "earliest");
    settings.put("enable.auto.commit", "false");
    settings.put("isolation.level", "read_committed");
    settings.put("fetch.max.wait.ms", "30");
    settings.put("key.deserializer", StringDeserializer.class.getName());
    settings.put("value.deserializer", StringDeserializer.class.getName());
    return settings;
  }

  private KafkaProducer<String, String> beginTransaction() {
    if (transactional == null) {
      transactional = newProducer(Map.of("transactional.id", name));
      transactional.initTransactions();
    }
    transactional.beginTransaction();
    return transactional;
  }

  private KafkaProducer<String, String> newProducer(Map<String, Object> extra) {
    Map<String, Object> settings = new HashMap<>(extra);
    settings.put("bootstrap.servers", address);
    // A new topic may refuse the first requests, which must be repeated in order.
    settings.put("retries", Integer.MAX_VALUE);
    settings.put("retry.backoff.ms", 20);
    settings.put("max.in.flight.requests.per.connection", 1);
    return new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
  }

  private KafkaProducer<String, String> write(
      KafkaProducer<String, String> with, List<String> keys, @Nullable String value) {
    List<Future<RecordMetadata>> sent = new ArrayList<>();
    for (TopicPartition partition : partitions) {
      for (String key : keys) {
        sent.add(with.send(new ProducerRecord<>(name, partition.partition(), key, value)));
      }
    }
    for (Future<RecordMetadata> future : sent) {
      RecordMetadata written = get(future);
      endOffsets.put(partitions.get(written.partition()), written.offset() + 1);
    }
    return with;
  }

  private static <T> T get(Future<T> future) {
    try {
      return future.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    } catch (ExecutionException e) {
      throw new IllegalStateException(e);
    }
  }
}
