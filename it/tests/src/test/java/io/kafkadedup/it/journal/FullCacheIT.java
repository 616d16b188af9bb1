package io.kafkadedup.it.journal;

import static io.kafkadedup.it.journal.JournalGroup.ids;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.Broker;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The journal has 120,000 ids, and the cache has room for 40,000. */
@Tag("full")
class FullCacheIT {
  private static final int PARTITIONS = 4;
  private static final int ROUNDS = 12;
  private static final int IDS_A_ROUND = 10_000;
  private static final String ROOM = "dedup.cache.max.ids=40000";

  @AutoClose private final JournalGroup group = new JournalGroup(Broker.shared(), PARTITIONS);

  @Test
  void aRestartKeepsTheNewestIdsOfEveryPartitionWhicheverIsRestoredFirst() {
    ConsumerJvm first = group.start(ROOM);
    ConsumerJvm second = group.start(ROOM);
    first.assign(IntStream.range(0, PARTITIONS).toArray());
    for (int round = 0; round < ROUNDS; round++) {
      sendRound(round);
      assertThat(first.drainAndCommit().size()).isEqualTo(IDS_A_ROUND);
    }
    first.closeConsumer();

    // A partition is restored at its first batch, so these are restored one after the other.
    second.assign(IntStream.range(0, PARTITIONS).toArray());
    for (int partition = 0; partition < PARTITIONS; partition++) {
      group.send(partition, idsOf(ROUNDS - 1, partition).subList(0, 1));
      assertThat(second.drainAndCommit()).isEmpty();
    }

    IntStream.range(ROUNDS - 4, ROUNDS).forEach(this::sendRound);
    assertThat(second.drain().size()).as("copies of the newest 40,000 ids that passed").isZero();
    sendRound(0);
    assertThat(second.drain().size()).as("copies of the oldest ids").isEqualTo(IDS_A_ROUND);
  }

  private void sendRound(int round) {
    for (int partition = 0; partition < PARTITIONS; partition++) {
      group.send(partition, idsOf(round, partition));
    }
  }

  private static List<String> idsOf(int round, int partition) {
    return ids(round + "-" + partition + "-", IDS_A_ROUND / PARTITIONS);
  }
}
