package io.kafkadedup.it.support;

import static org.awaitility.Awaitility.await;

import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.jspecify.annotations.Nullable;

/** A real KRaft cluster in this JVM. It has one node, unless a test adds a broker. */
public final class Broker implements AutoCloseable {
  private static @Nullable Broker shared;

  private final Scratch logs = new Scratch("broker");
  private final String address = "127.0.0.1:" + Ports.free();
  private final Map<String, String> settings = settings();
  private final String clusterId;
  private final Admin admin;
  private @Nullable KafkaRaftServer server;

  /** Starts a cluster of its own. */
  public Broker() {
    this(settings -> {});
  }

  /** The same, after a change to the broker's settings. */
  public Broker(Consumer<Map<String, String>> change) {
    this(Uuid.randomUuid().toString(), change);
  }

  private Broker(String clusterId, Consumer<Map<String, String>> change) {
    this.clusterId = clusterId;
    change.accept(settings);
    format();
    start();
    admin = Admin.create(Map.of("bootstrap.servers", address));
  }

  /** Starts broker 2 of this cluster. It is no controller, so the cluster works on without it. */
  public Broker addBroker() {
    Broker second =
        new Broker(
            clusterId,
            its -> {
              its.put("node.id", "2");
              its.put("process.roles", "broker");
              its.put("controller.quorum.voters", settings.get("controller.quorum.voters"));
              its.computeIfPresent("listeners", (name, all) -> all.replaceAll(",CONTROLLER.*", ""));
              its.put("controlled.shutdown.enable", "true");
            });
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> admin.describeCluster().nodes().get().size() == 2);
    return second;
  }

  /** Starts it again after {@link #stop}, with its data and at its address. */
  public void start() {
    server = new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM);
    server.startup();
  }

  public void stop() {
    if (server != null) {
      server.shutdown();
      server.awaitShutdown();
      server = null;
    }
  }

  /** The cluster that this JVM's tests share. It stops when the JVM does. */
  public static synchronized Broker shared() {
    if (shared == null) {
      shared = new Broker();
      Runtime.getRuntime().addShutdownHook(new Thread(shared::close));
    }
    return shared;
  }

  /** A name for a topic or group that no other test uses. */
  public static String unique(String stem) {
    return stem + "-" + UUID.randomUUID().toString().substring(0, 8);
  }

  public String address() {
    return address;
  }

  public Admin admin() {
    return admin;
  }

  /** Makes a topic with a new name, and returns the name. */
  public String newTopic(int partitions) {
    String name = unique("topic");
    createTopic(name, partitions, Map.of());
    return name;
  }

  /** Makes a topic, and waits until its partitions have a leader. */
  public void createTopic(String name, int partitions, Map<String, String> settings) {
    join(
        admin
            .createTopics(List.of(new NewTopic(name, partitions, (short) 1).configs(settings)))
            .all());
    Map<TopicPartition, OffsetSpec> ends =
        IntStream.range(0, partitions)
            .boxed()
            .collect(Collectors.toMap(p -> new TopicPartition(name, p), p -> OffsetSpec.latest()));
    await()
        .atMost(Duration.ofMinutes(1))
        .pollInterval(Duration.ofMillis(20))
        .ignoreExceptions()
        .until(() -> admin.listOffsets(ends).all().get().size() == partitions);
  }

  /** Sends the values to partition 0, without keys. */
  public void send(String topic, String... values) {
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    for (String value : values) {
      records.add(new ProducerRecord<>(topic, 0, null, value));
    }
    send(records);
  }

  /** Sends the records in order, and waits until the broker has them all. */
  public void send(Iterable<ProducerRecord<String, String>> records) {
    Map<String, Object> settings = Map.of("bootstrap.servers", address, "batch.size", 262_144);
    List<Future<?>> sent = new ArrayList<>();
    try (var producer =
        new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
      records.forEach(record -> sent.add(producer.send(record)));
    }
    sent.forEach(Broker::join);
  }

  /** Settings, free to change, for a consumer of strings that starts at the beginning. */
  public Map<String, Object> consumerSettings(String group) {
    Map<String, Object> settings = new HashMap<>();
    settings.put("bootstrap.servers", address);
    settings.put("group.id", group);
    settings.put("auto.offset.reset", "earliest");
    settings.put("enable.auto.commit", "false");
    settings.put("fetch.max.wait.ms", "50");
    settings.put("key.deserializer", StringDeserializer.class.getName());
    settings.put("value.deserializer", StringDeserializer.class.getName());
    return settings;
  }

  /** The group's committed offset, or -1. */
  public long committed(String group, String topic, int partition) {
    OffsetAndMetadata offset =
        join(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
            .get(new TopicPartition(topic, partition));
    return offset == null ? -1 : offset.offset();
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    stop();
    logs.close();
  }

  private void format() {
    try {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream()))
          .setNodeId(Integer.parseInt(settings.get("node.id")))
          .setClusterId(clusterId)
          .setReleaseVersion(MetadataVersion.latestProduction())
          .setControllerListenerName("CONTROLLER")
          .setMetadataLogDirectory(logs.path().toString())
          .addDirectory(logs.path().toString())
          .run();
    } catch (Exception e) {
      throw new IllegalStateException("Cannot format the broker's storage", e);
    }
  }

  private Map<String, String> settings() {
    String controller = "127.0.0.1:" + Ports.free();
    Map<String, String> settings = new HashMap<>();
    settings.put("process.roles", "broker,controller");
    settings.put("node.id", "1");
    settings.put("controller.quorum.voters", "1@" + controller);
    settings.put("controller.listener.names", "CONTROLLER");
    settings.put("listeners", "PLAINTEXT://" + address + ",CONTROLLER://" + controller);
    settings.put("log.dirs", logs.path().toString());
    settings.put("controlled.shutdown.enable", "false");
    for (String single :
        List.of(
            "offsets.topic.replication.factor",
            "offsets.topic.num.partitions",
            "transaction.state.log.replication.factor",
            "transaction.state.log.min.isr",
            "transaction.state.log.num.partitions",
            "share.coordinator.state.topic.replication.factor",
            "share.coordinator.state.topic.min.isr",
            "share.coordinator.state.topic.num.partitions")) {
      settings.put(single, "1");
    }
    // Groups form, dead members leave and logs are compacted as soon as they can be.
    settings.put("group.initial.rebalance.delay.ms", "0");
    settings.put("group.min.session.timeout.ms", "1000");
    settings.put("group.consumer.min.heartbeat.interval.ms", "200");
    settings.put("group.consumer.heartbeat.interval.ms", "200");
    settings.put("group.consumer.min.session.timeout.ms", "10000");
    settings.put("group.consumer.session.timeout.ms", "10000");
    settings.put("log.cleaner.backoff.ms", "200");
    settings.put("log.cleaner.dedupe.buffer.size", "4194304");
    return settings;
  }

  private static <T> T join(Future<T> future) {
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
