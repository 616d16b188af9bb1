package io.kafkadedup.it.rule;

import static io.kafkadedup.it.rule.Group.until;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An application whose polled records wait in a queue. Its rebalance listener takes a revoked
 * partition's records out of the queue. It uses only the API of kafka-clients 2.0.
 */
final class Member implements ConsumerRebalanceListener {
  private static final Logger LOG = LoggerFactory.getLogger(Member.class);
  private static final Set<String> METRICS =
      Set.of("rebalance-total", "assigned-partitions", "partition-revoked-latency-max");

  final KafkaConsumer<String, String> consumer;
  final List<ConsumerRecord<String, String>> queue = new ArrayList<>();

  /** Every partition that was ever taken from it. */
  final List<TopicPartition> revoked = new ArrayList<>();

  private final Group group;
  private final String clientId;
  private final Map<TopicPartition, OffsetAndMetadata> finished = new HashMap<>();
  private boolean commitsOnRevocation;
  private boolean isPaused;
  private boolean isClosed;

  Member(Group group, Map<String, Object> settings) {
    this.group = group;
    clientId = String.valueOf(settings.get("client.id"));
    consumer = new KafkaConsumer<>(settings);
    consumer.subscribe(List.of(group.name), this);
  }

  void subscribeAgain() {
    consumer.unsubscribe();
    // Client 2.0 does not call the listener for this.
    queue.clear();
    consumer.subscribe(List.of(group.name), this);
  }

  Set<TopicPartition> assignment() {
    return consumer.assignment();
  }

  /** From now on it takes part in rebalances, but is given no records. */
  void pause() {
    isPaused = true;
    consumer.pause(assignment());
  }

  /** From now on its listener calls {@link #commitFinished} for the partitions that it loses. */
  void commitOnRevocation() {
    commitsOnRevocation = true;
  }

  void resume() {
    isPaused = false;
    consumer.resume(assignment());
  }

  void poll() {
    consumer.poll(Duration.ofMillis(20)).forEach(queue::add);
  }

  /** Polls to the end of its partitions, and leaves the records in the queue. */
  void pollToEnd() {
    until(
        () -> {
          poll();
          return isAtEnd();
        });
    log("is at the end of", assignment());
  }

  boolean isAtEnd() {
    return !assignment().isEmpty()
        && assignment().stream().allMatch(at -> consumer.position(at) >= group.endOffset(at));
  }

  /** Polls to the end, and empties the queue without a commit. Returns each {@code ID@OFFSET}. */
  List<String> read() {
    pollToEnd();
    List<String> names = queue.stream().map(Member::name).toList();
    queue.clear();
    return names;
  }

  /** The same, but returns only the records of one partition. */
  List<String> read(TopicPartition partition) {
    pollToEnd();
    queue.removeIf(record -> record.partition() != partition.partition());
    return read();
  }

  /**
   * Like {@link #read()}, and after each poll commits the last offsets that it was given plus 1.
   */
  List<String> readAndCommit() {
    List<String> names = new ArrayList<>();
    until(
        () -> {
          poll();
          Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
          for (ConsumerRecord<String, String> record : queue) {
            names.add(name(record));
            offsets.put(
                group.partitions.get(record.partition()),
                new OffsetAndMetadata(record.offset() + 1));
          }
          queue.clear();
          if (!offsets.isEmpty()) {
            commit(() -> consumer.commitSync(offsets));
            finished.putAll(offsets);
          }
          return queue.isEmpty() && isAtEnd();
        });
    return names;
  }

  void commit(TopicPartition partition, long offset) {
    commit(() -> consumer.commitSync(Map.of(partition, new OffsetAndMetadata(offset))));
  }

  /** Commits again what {@link #readAndCommit} has committed, and so nothing that is queued. */
  void commitFinished(Collection<TopicPartition> partitions) {
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>(finished);
    offsets.keySet().retainAll(partitions);
    commit(() -> consumer.commitSync(offsets));
  }

  void commitPositions() {
    commit(consumer::commitSync);
  }

  /**
   * A cooperative member has its partitions before its rebalance is over, and then cannot commit.
   */
  private void commit(Runnable attempt) {
    until(
        () -> {
          try {
            attempt.run();
            return true;
          } catch (KafkaException e) {
            // Client 2.0 does not have this class.
            if (!e.getClass().getSimpleName().equals("RebalanceInProgressException")) {
              throw e;
            }
            poll();
            return false;
          }
        });
  }

  static String name(ConsumerRecord<?, ?> record) {
    return record.key() + "@" + record.offset();
  }

  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    revoked.addAll(partitions);
    queue.removeIf(record -> partitions.contains(group.partitions.get(record.partition())));
    log("revoked", partitions);
    if (commitsOnRevocation && !isClosed) {
      commitFinished(partitions);
    }
  }

  @Override
  public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
    log("assigned", partitions);
    if (isPaused) {
      consumer.pause(partitions);
    }
  }

  /** With the metrics from which the interceptor infers a rebalance, to explain a failure. */
  private void log(String event, Collection<TopicPartition> partitions) {
    Map<String, Object> shown = new TreeMap<>();
    consumer
        .metrics()
        .forEach(
            (name, metric) -> {
              if (METRICS.contains(name.name())
                  && name.group().equals("consumer-coordinator-metrics")) {
                shown.put(name.name(), metric.metricValue());
              }
            });
    LOG.info("{} {} {}: {}", clientId, event, partitions, shown);
  }

  void close() {
    if (!isClosed) {
      isClosed = true;
      consumer.close();
    }
  }
}
