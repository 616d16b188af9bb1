package io.kafkadedup.it.journal;

import static io.kafkadedup.it.consumer.Orders.until;
import static io.kafkadedup.it.journal.JournalGroup.ids;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.BrokerProxy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The journal topic's size and settings, and its deletion, on a broker with Kafka's defaults. */
@Tag("full")
class JournalTopicIT {
  private static final String TTL = "dedup.ttl=30d";

  private final Broker broker = Broker.shared();
  private final AtomicInteger fillers = new AtomicInteger();

  @Test
  void splitsItsEntriesToFitASmallMaxMessageBytes() {
    try (JournalGroup group = new JournalGroup(broker, 1)) {
      broker.createTopic(group.journal.name, 1, Map.of("max.message.bytes", "2000"));
      ConsumerJvm first = group.start();
      ConsumerJvm second = group.start();
      List<String> ids = ids("id", 5000);
      group.send(0, ids);
      assertThat(first.assign(0).drainAndCommit()).isEqualTo(ids);
      first.closeConsumer();

      group.send(0, ids);
      assertThat(second.assign(0).drain().size()).as("copies that passed").isZero();
      assertThat(first.warnings()).isEmpty();
      assertThat(second.warnings()).isEmpty();
    }
  }

  @Test
  void warnsOfRetentionBytes() {
    try (JournalGroup group = new JournalGroup(broker, 1)) {
      broker.createTopic(group.journal.name, 1, Map.of("retention.bytes", "100000"));
      ConsumerJvm consumer = group.start();
      group.orders.send("a", "a");
      assertThat(consumer.assign(0).drainAndCommit()).containsExactly("a");
      consumer.closeConsumer();

      assertThat(consumer.warnings())
          .singleElement()
          .asString()
          .contains(group.journal.name, "retention.bytes");
      assertThat(group.journal.entries()).isPositive();
    }
  }

  @Test
  void getsAtMost64PartitionsAndKeepsApartThoseThatShareOne() throws Exception {
    try (JournalGroup group = new JournalGroup(broker, 70)) {
      ConsumerJvm first = group.start();
      ConsumerJvm second = group.start();
      group.send(0, List.of("a"));
      group.send(64, List.of("b"));
      assertThat(first.assign(0, 64).drainAndCommit()).containsExactlyInAnyOrder("a", "b");
      first.closeConsumer();
      assertThat(group.journal.partitions().size()).isEqualTo(64);

      group.send(0, List.of("a", "b"));
      assertThat(second.assign(0, 64).drain()).containsExactly("b");
      group.send(64, List.of("a", "b"));
      assertThat(second.drain()).containsExactly("a");
    }
  }

  /** The journal's producer may ask for the missing topic before the journal can create it. */
  @Test
  void comesBackAsFirstMadeOrWithAWarningAfterItIsDeleted() throws Exception {
    try (JournalGroup group = new JournalGroup(broker, 1)) {
      ConsumerJvm consumer = group.start(TTL);
      ConsumerJvm next = group.start(TTL);
      consumer.assign(0);
      consumeUntil(group, consumer, () -> group.journal.entries() > 0);
      String firstMade = shape(group.journal);
      assertThat(firstMade).isEqualTo("8 partitions for " + Duration.ofDays(60).toMillis() + " ms");
      var topicId = group.journal.id();

      group.journal.delete();
      consumeUntil(
          group,
          consumer,
          () -> group.journal.entries() > 0 && !group.journal.id().equals(topicId));
      assertNewIdsOutlastARestart(group, consumer, next);

      if (!shape(group.journal).equals(firstMade)) {
        assertThat(consumer.warnings()).anyMatch(line -> line.contains("has been recreated"));
      }
    }
  }

  /** The proxy keeps the journal from noticing the deletion, so that it is sure to come second. */
  @Test
  void warnsIfSomebodyElseRecreatesItWithTheBrokersDefaults() throws Exception {
    try (BrokerProxy proxy = new BrokerProxy();
        Broker own = new Broker(proxy::addListener);
        JournalGroup group = new JournalGroup(own, 1)) {
      ConsumerJvm consumer =
          group.start(TTL, "dedup.journal.client.bootstrap.servers=" + proxy.address());
      ConsumerJvm next = group.start(TTL);
      consumer.assign(0);
      consumeUntil(group, consumer, () -> group.journal.entries() > 0);

      proxy.hold(ApiKeys.values());
      group.journal.delete();
      own.createTopic(group.journal.name, 1, Map.of());
      proxy.release();
      consumeUntil(
          group,
          consumer,
          () -> group.journal.entries() > 0 && consumer.log().contains("has been recreated"));
      assertNewIdsOutlastARestart(group, consumer, next);

      assertThat(consumer.warnings())
          .filteredOn(line -> line.contains("has been recreated"))
          .singleElement()
          .asString()
          .contains(group.journal.name);
    }
  }

  private void consumeUntil(JournalGroup group, ConsumerJvm consumer, Callable<Boolean> condition) {
    until(
        () -> {
          String id = "filler" + fillers.incrementAndGet();
          group.orders.send(id, id);
          assertThat(consumer.drainAndCommit()).containsExactly(id);
          return condition.call();
        });
  }

  private static void assertNewIdsOutlastARestart(
      JournalGroup group, ConsumerJvm consumer, ConsumerJvm next) {
    group.orders.send("a");
    assertThat(consumer.drainAndCommit()).containsExactly("a");
    consumer.closeConsumer();
    group.orders.send("a", "b");
    assertThat(next.assign(0).drain()).containsExactly("b");
  }

  private static String shape(JournalTopic journal) throws Exception {
    return journal.partitions().size()
        + " partitions for "
        + journal.setting("retention.ms")
        + " ms";
  }
}
