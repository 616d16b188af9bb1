package io.kafkadedup.it.chaos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.kafkadedup.it.redis.Fleet;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jvm;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.clients.consumer.RoundRobinAssignor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Two JVMs with local caches each fail on their own copy of an id, and then trade partitions. */
class TradedPartitionsIT {
  private static final int NEVER = -1;

  private final Broker broker = Broker.shared();
  private final String topic = broker.newTopic(3);

  @AutoClose private final Fleet fleet = new Fleet(topic);

  @Test
  void theIdIsHandled() {
    failAndTrade(NEVER);
  }

  /** The later consumer's MBean replaces ours, and shows no rebalance. */
  @Test
  void theIdIsHandledThoughALaterConsumerHasTheSameClientId() {
    failAndTrade(0);
  }

  @Test
  @Tag("full")
  void theIdIsHandledThoughAConsumerWithTheSameClientIdIsCreatedAfterTheFirstBatch() {
    failAndTrade(1);
  }

  private void failAndTrade(int batchesBeforeNamesake) {
    fleet.setApplicationDown(true);
    Jvm newcomer = prepare("a", NEVER);
    Jvm one = prepare("b", batchesBeforeNamesake);
    Jvm other = prepare("c", batchesBeforeNamesake);
    List.of(one, other).forEach(Fleet::signal);
    one.awaitOutput("has [0, 2]");
    other.awaitOutput("has [1]");
    broker.send(
        List.of(
            new ProducerRecord<>(topic, 1, "x", "1"), new ProducerRecord<>(topic, 2, "x", "2")));
    one.awaitOutput("failed in 2");
    other.awaitOutput("failed in 1");
    if (batchesBeforeNamesake != NEVER) {
      List.of(one, other).forEach(member -> member.awaitOutput("has a namesake"));
    }

    // Partitions are dealt out in the order of the client ids, so a third member shifts them all.
    Fleet.signal(newcomer);
    one.awaitOutput("has [1]");
    other.awaitOutput("has [2]");
    fleet.setApplicationDown(false);

    await().atMost(Duration.ofMinutes(1)).until(() -> committed(1) == 1 && committed(2) == 1);
    assertThat(fleet.handled()).isNotEmpty();
  }

  private Jvm prepare(String clientId, int batchesBeforeNamesake) {
    return fleet.prepare(
        "client.id=" + clientId,
        "app.namesake.after=" + batchesBeforeNamesake,
        "heartbeat.interval.ms=200",
        "partition.assignment.strategy=" + RoundRobinAssignor.class.getName());
  }

  private long committed(int partition) {
    return broker.committed(fleet.group, topic, partition);
  }
}
