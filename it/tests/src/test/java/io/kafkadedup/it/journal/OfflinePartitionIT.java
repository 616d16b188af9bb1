package io.kafkadedup.it.journal;

import static io.kafkadedup.it.consumer.Orders.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.Broker;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Two brokers, of which one stops. The orders and the group's offsets are on the other, and the
 * journal has one replica of each partition, spread over both.
 */
@Tag("full")
class OfflinePartitionIT {
  private static final int PARTITIONS = 8;

  /** Longer than the test waits for a poll, so only the lack of progress can end a poll's wait. */
  private static final String[] LONG_TIMEOUT = {
    "dedup.journal.restore.timeout=10m", "max.poll.interval.ms=1200000"
  };

  @AutoClose private final Broker broker = new Broker();

  @Test
  void anOfflineJournalPartitionHoldsUpNoOtherAndCatchesUpWhenItIsBack() throws Exception {
    try (JournalGroup group = new JournalGroup(broker, PARTITIONS)) {
      ConsumerJvm before = group.start();
      ConsumerJvm during = group.start(LONG_TIMEOUT);
      ConsumerJvm after = group.start();
      // This creates the topic of the group's offsets, while there is only one broker.
      assertThat(before.subscribe().drainAndCommit()).isEmpty();
      try (Broker second = broker.addBroker()) {
        for (int partition = 0; partition < PARTITIONS; partition++) {
          group.send(partition, List.of("a", "b"));
        }
        assertThat(before.drainAndCommit()).hasSize(2 * PARTITIONS);
        before.closeConsumer();
        int online = partitionWithJournalOn(group, 1);
        int offline = partitionWithJournalOn(group, 2);

        second.stop();
        group.send(offline, List.of("a", "c", "c"));
        assertThat(during.assign(offline, online).drainAndCommit()).containsExactly("a", "c");
        group.send(online, List.of("a", "c", "c"));
        assertThat(during.drainAndCommit()).containsExactly("c");
        assertThat(during.warnings())
            .filteredOn(line -> line.contains("from memory until its ids are restored"))
            .singleElement()
            .asString()
            .contains(group.orders.topic + "-" + offline);
        assertThat(during.journalErrorTypes()).contains("not_restored");

        // The other journal partition is still written to, so its ids reach their next owner.
        during.assign(offline);
        group.send(online, List.of("c", "d"));
        assertThat(after.assign(online).drainAndCommit()).containsExactly("d");

        second.start();
        until(
            () -> during.log().contains(" ids of " + group.orders.topic + "-" + offline + " from"));
        group.send(offline, List.of("b", "c", "d"));
        assertThat(during.drainAndCommit()).containsExactly("d");
        during.closeConsumer();
        group.send(offline, List.of("a", "b", "c", "d", "e"));
        assertThat(after.assign(offline).drain()).containsExactly("e");

        assertThat(before.warnings()).singleElement().asString().contains("only one replica");
      }
    }
  }

  private static int partitionWithJournalOn(JournalGroup group, int brokerId) throws Exception {
    for (int partition = 0; partition < PARTITIONS; partition++) {
      if (group.journal.partitionFor(partition).replicas().get(0).id() == brokerId) {
        return partition;
      }
    }
    throw new AssertionError("Broker " + brokerId + " has no partition of the journal");
  }
}
