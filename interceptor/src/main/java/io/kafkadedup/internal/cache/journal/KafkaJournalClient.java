package io.kafkadedup.internal.cache.journal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import io.kafkadedup.internal.config.JournalSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reaches the journal topic on real brokers, with whichever kafka-clients the application has, from
 * 2.0 on. The consumer and the producer are created on first use and recreated after a failure,
 * which also clears their metadata of a topic that has been deleted.
 */
final class KafkaJournalClient implements JournalClient {
  private static final Logger LOG = LoggerFactory.getLogger(JournalStore.class);

  /** How long a broker may take over one request. */
  static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(10);

  /** How long one broker's end offsets may hold up those of the others. */
  private static final Duration END_OFFSETS_TIMEOUT = Duration.ofSeconds(2);

  private static final Duration POLL_TIMEOUT = Duration.ofMillis(100);

  /** Polls that come within this time share a write. A crash loses about as much. */
  private static final long LINGER_MS = 25;

  /** Leaves room for more topics than the first. */
  private static final int MIN_PARTITIONS = 8;

  /** Each group has a topic, so one for a very wide source must not be as wide. */
  private static final int MAX_PARTITIONS = 64;

  private final String topic;
  private final JournalClientConfig settings;
  private final ClassLoader loader;
  private final JournalErrors errors;
  private final @Nullable JournalTopicManager topicManager;
  private @Nullable Consumer<byte[], byte[]> consumer;
  private @Nullable Producer<byte[], byte[]> producer;
  private final Map<Integer, Long> consumerPositions = new HashMap<>();
  private final BackoffTimer silenceTimer = new BackoffTimer();
  private List<PartitionInfo> metadata = List.of();
  private boolean isSilent;
  private int emptyPolls;
  private boolean topicExists;

  /** With a null {@code maxTtl} it never creates the topic. */
  KafkaJournalClient(JournalSettings journal, @Nullable Duration maxTtl) {
    Thread thread = Thread.currentThread();
    ClassLoader own = thread.getContextClassLoader();
    loader = seesKafka(own) ? own : KafkaConsumer.class.getClassLoader();
    // Kafka's ConfigDefs load their default classes through the context class loader. If that fails
    // once, their static initialisers have failed for good.
    thread.setContextClassLoader(loader);
    try {
      settings = new JournalClientConfig(journal);
    } finally {
      thread.setContextClassLoader(own);
    }
    topic = journal.topic();
    errors = new JournalErrors(topic, settings.servers(), journal.fullName("journal.client.*"));
    topicManager = maxTtl == null ? null : new JournalTopicManager(topic, settings, errors, maxTtl);
  }

  private static boolean seesKafka(@Nullable ClassLoader loader) {
    try {
      return Class.forName(KafkaConsumer.class.getName(), false, loader) == KafkaConsumer.class;
    } catch (ClassNotFoundException | LinkageError e) {
      return false;
    }
  }

  @Override
  public Object identity() {
    return List.of(topic, settings.configured);
  }

  @Override
  public JournalWorker startReading(LongSupplier runOnce) {
    return new JournalWorkerThread(name("reader"), loader, 0, runOnce, this::closeConsumer);
  }

  @Override
  public JournalWorker startAppending(LongSupplier runOnce) {
    return new JournalWorkerThread(name("writer"), loader, LINGER_MS, runOnce, this::closeProducer);
  }

  private static String name(String role) {
    return JournalSettings.CLIENT_PREFIX + role;
  }

  @Override
  public long maxAppendDelayMs() {
    return 1_000;
  }

  @Override
  public int journalPartitionCount(String sourceTopic) {
    return withConsumer(
        () -> {
          metadata = partitionsOf(topic);
          if (metadata.isEmpty()) {
            metadata = create(sourceTopic);
          }
          topicExists = true;
          return metadata.size();
        });
  }

  @Override
  public List<String> topicProblems() {
    return topicManager == null
        ? List.of()
        : withConsumer(() -> requireNonNull(topicManager).findProblems(metadata));
  }

  private List<PartitionInfo> create(String sourceTopic)
      throws InterruptedException, TimeoutException {
    if (topicManager == null) {
      throw errors.topicNotFound();
    } else if (topicExists) {
      // The topic existed before, so it has been deleted. Discard the consumer's metadata.
      closeConsumer();
    }
    int wanted = MIN_PARTITIONS;
    try {
      wanted = Math.max(wanted, Math.min(MAX_PARTITIONS, partitionsOf(sourceTopic).size()));
    } catch (AuthorizationException expected) {
      // The journal may have credentials of its own, without access to the application's topic.
    }
    topicManager.create(wanted);
    for (long end = System.nanoTime() + REQUEST_TIMEOUT.toNanos(); end - System.nanoTime() > 0; ) {
      List<PartitionInfo> created = partitionsOf(topic);
      if (!created.isEmpty()) {
        return created;
      }
      Thread.sleep(20);
    }
    throw new TimeoutException();
  }

  /** Empty if the topic is missing. */
  private List<PartitionInfo> partitionsOf(String name) {
    // Before client 2.3, a metadata request for a topic may auto-create it with the broker's
    // defaults. List all topics instead.
    boolean mayAsk =
        topicExists || ConsumerConfig.configNames().contains(JournalClientConfig.NO_AUTO_CREATION);
    List<PartitionInfo> partitions =
        mayAsk
            ? consumer().partitionsFor(name, REQUEST_TIMEOUT)
            : consumer().listTopics(REQUEST_TIMEOUT).get(name);
    return requireNonNullElse(partitions, List.of());
  }

  @Override
  public long offsetForTime(int journalPartition, long since) {
    TopicPartition at = new TopicPartition(topic, journalPartition);
    return withConsumer(
        () -> {
          OffsetAndTimestamp first =
              consumer().offsetsForTimes(Map.of(at, Math.max(0, since)), REQUEST_TIMEOUT).get(at);
          return first == null ? Long.MAX_VALUE : first.offset();
        });
  }

  @Override
  public Map<Integer, Long> endOffsets(Set<Integer> journalPartitions) {
    return withConsumer(
        () -> {
          long now = NANOSECONDS.toMillis(System.nanoTime());
          Map<Integer, Long> endOffsets = new HashMap<>();
          // The consumer answers for all partitions or for none, so ask each leader by itself.
          groupByLeader(journalPartitions)
              .forEach((leader, led) -> addEndOffsets(leader, led, endOffsets));
          if (!endOffsets.isEmpty()) {
            isSilent = false;
          } else if (!isSilent) {
            isSilent = true;
            silenceTimer.start(now, REQUEST_TIMEOUT.toMillis());
          } else if (silenceTimer.remainingMs(now) == 0) {
            throw new TimeoutException();
          }
          return endOffsets;
        });
  }

  private Map<Integer, Set<Integer>> groupByLeader(Set<Integer> journalPartitions) {
    Map<Integer, Integer> leaders = new HashMap<>();
    for (PartitionInfo info : metadata) {
      if (info.leader() != null) {
        leaders.put(info.partition(), info.leader().id());
      }
    }
    return journalPartitions.stream()
        .collect(groupingBy(each -> leaders.getOrDefault(each, Node.noNode().id()), toSet()));
  }

  private void addEndOffsets(int leader, Set<Integer> journalPartitions, Map<Integer, Long> into) {
    // Partitions without a leader are asked briefly, which makes the consumer refresh its metadata.
    Duration timeout = leader == Node.noNode().id() ? POLL_TIMEOUT : END_OFFSETS_TIMEOUT;
    try {
      consumer()
          .endOffsets(partitions(journalPartitions), timeout)
          .forEach((at, end) -> into.put(at.partition(), end));
    } catch (RetriableException e) {
      LOG.debug("The partitions {} of {} have not answered", journalPartitions, topic, e);
    }
  }

  @Override
  public List<RawRecord> read(Map<Integer, Long> positions) {
    return withConsumer(
        () -> {
          Consumer<byte[], byte[]> client = consumer();
          Set<TopicPartition> wanted = partitions(positions.keySet());
          if (!consumerPositions.keySet().equals(positions.keySet())) {
            consumerPositions.clear();
            client.assign(wanted);
          }
          positions.forEach(
              (journalPartition, position) -> {
                // A seek throws away what has been fetched ahead.
                if (!position.equals(consumerPositions.get(journalPartition))) {
                  client.seek(new TopicPartition(topic, journalPartition), position);
                }
              });
          List<RawRecord> records = new ArrayList<>();
          for (ConsumerRecord<byte[], byte[]> got : client.poll(POLL_TIMEOUT)) {
            records.add(new RawRecord(got.partition(), got.offset(), got.key(), got.value()));
          }
          Map<Integer, Long> before = Map.copyOf(positions);
          wanted.forEach(at -> positions.put(at.partition(), client.position(at, REQUEST_TIMEOUT)));
          emptyPolls = positions.equals(before) ? emptyPolls + 1 : 0;
          if (emptyPolls > REQUEST_TIMEOUT.dividedBy(POLL_TIMEOUT)) {
            throw new TimeoutException();
          }
          consumerPositions.putAll(positions);
          return records;
        });
  }

  private Set<TopicPartition> partitions(Set<Integer> journalPartitions) {
    return journalPartitions.stream()
        .map(journalPartition -> new TopicPartition(topic, journalPartition))
        .collect(toSet());
  }

  private Consumer<byte[], byte[]> consumer() {
    if (consumer == null) {
      ByteArrayDeserializer bytes = new ByteArrayDeserializer();
      consumer = new KafkaConsumer<>(settings.consumer(), bytes, bytes);
    }
    return consumer;
  }

  private <T> T withConsumer(Callable<T> work) {
    try {
      return work.call();
    } catch (Exception | LinkageError | OutOfMemoryError e) {
      closeConsumer();
      throw errors.translate(e);
    }
  }

  @Override
  public CompletableFuture<Void> append(RawRecord raw) {
    CompletableFuture<Void> answer = new CompletableFuture<>();
    try {
      if (producer == null) {
        ByteArraySerializer bytes = new ByteArraySerializer();
        producer = new KafkaProducer<>(settings.producer(), bytes, bytes);
      }
      ProducerRecord<byte[], byte[]> record =
          new ProducerRecord<>(topic, raw.journalPartition, raw.key, raw.value);
      record.headers().add(JournalSettings.HEADER, null);
      // It fails, after max.block.ms, if the topic cannot be had. Each further send would block as
      // long, so that must be a failure of the whole call.
      if (producer.partitionsFor(topic).size() <= raw.journalPartition) {
        throw new TimeoutException();
      }
      var unused =
          producer.send(
              record,
              (stored, failure) -> {
                if (failure == null) {
                  answer.complete(null);
                } else {
                  answer.completeExceptionally(errors.translate(failure));
                }
              });
      return answer;
    } catch (Exception | LinkageError e) {
      throw errors.translate(e);
    }
  }

  @Override
  public void abortAppends() {
    closeProducer();
  }

  @Override
  public void close() {
    closeConsumer();
    closeProducer();
  }

  private void closeConsumer() {
    closeNow(consumer, Consumer.class);
    consumer = null;
    consumerPositions.clear();
    emptyPolls = 0;
    isSilent = false;
    topicExists = false;
  }

  private void closeProducer() {
    closeNow(producer, Producer.class);
    producer = null;
  }

  /**
   * Closes a client without waiting. It takes reflection, as no such method is in every version.
   */
  static <C> void closeNow(@Nullable C client, Class<? super C> type) {
    if (client == null) {
      return;
    }
    // An interrupt would keep the client from waiting for its thread.
    boolean interrupted = Thread.interrupted();
    try {
      try {
        type.getMethod("close", Duration.class).invoke(client, Duration.ZERO);
      } catch (NoSuchMethodException e) {
        type.getMethod("close", long.class, TimeUnit.class).invoke(client, 0L, MILLISECONDS);
      }
    } catch (ReflectiveOperationException e) {
      LOG.debug("A client did not close cleanly", e);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
