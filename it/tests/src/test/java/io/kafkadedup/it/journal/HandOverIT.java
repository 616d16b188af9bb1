package io.kafkadedup.it.journal;

import static io.kafkadedup.it.consumer.Orders.until;
import static io.kafkadedup.it.journal.JournalGroup.ids;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.consumer.Orders;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.BrokerProxy;
import java.util.List;
import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * A partition changes hands between JVMs, unseen or with a write to the journal still on its way.
 */
class HandOverIT {
  @AutoClose private static final BrokerProxy PROXY = new BrokerProxy();
  @AutoClose private static final Broker BROKER = new Broker(PROXY::addListener);

  private static final String THROUGH_PROXY =
      "dedup.journal.client.bootstrap.servers=" + PROXY.address();
  private static final String NO_JMX = "metric.reporters=";

  /** Ids whose copies show whether a consumer has read a late write: see {@link #awaitCatchUp}. */
  private static final List<String> PROBES = ids("probe", 300);

  private static final List<String> EARLY = ids("early", 10);
  private static final List<String> LATE = ids("late", 10);

  @AutoClose private final JournalGroup group = new JournalGroup(BROKER, 1);
  private final Orders orders = group.orders;

  @AfterEach
  void release() {
    PROXY.release();
  }

  @Test
  void catchesUpWhenAPartitionComesBackByAssign() {
    ConsumerJvm a = group.start();
    ConsumerJvm b = group.start();
    goesFromAToBAndBack(a, () -> a.assign(0), b, () -> b.assign(0));
  }

  @Test
  @Tag("full")
  void catchesUpWhenAPartitionComesBackWithJmxOff() {
    ConsumerJvm a = group.start(NO_JMX);
    ConsumerJvm b = group.start(NO_JMX);
    goesFromAToBAndBack(a, a::subscribe, b, b::subscribe);
  }

  /** B reads only three records, so A sees a gap no larger than a few transactions leave. */
  private void goesFromAToBAndBack(ConsumerJvm a, Runnable toA, ConsumerJvm b, Runnable toB) {
    orders.send("row", "of-a");
    toA.run();
    assertThat(a.drainAndCommit()).containsExactly("row", "of-a");
    a.unsubscribe();

    group.sendTombstone("row");
    orders.send("of-b", "of-a");
    toB.run();
    assertThat(b.drainAndCommit()).containsExactly("-row", "of-b");
    b.closeConsumer();

    orders.send("row", "of-b", "of-a", "new");
    toA.run();
    assertThat(a.drainAndCommit()).containsExactly("row", "new");
  }

  @Test
  @Tag("full")
  void theOldOwnersLastIdsCountWhenTheyLandLate() {
    ConsumerJvm old = group.start(THROUGH_PROXY);
    ConsumerJvm next = group.start();
    readEarlyIds(old);
    PROXY.hold(ApiKeys.PRODUCE);
    group.send(0, LATE);
    group.send(0, PROBES);
    assertThat(old.drainAndCommit()).hasSize(LATE.size() + PROBES.size());

    handOverAndThenRelease(old, next);

    group.send(0, EARLY);
    group.send(0, LATE);
    assertThat(next.drain()).isEmpty();
  }

  @Test
  @Tag("full")
  void theOldOwnersLastCommitCountsWhenItLandsLate() {
    ConsumerJvm old = group.start(THROUGH_PROXY);
    ConsumerJvm next = group.start();
    readEarlyIds(old);
    long entries = group.journal.entries();
    group.send(0, LATE);
    group.send(0, PROBES);
    assertThat(old.drain()).hasSize(LATE.size() + PROBES.size());
    until(() -> group.journal.entries() > entries);
    PROXY.hold(ApiKeys.PRODUCE);
    old.commit();

    handOverAndThenRelease(old, next);

    group.send(0, EARLY);
    group.send(0, LATE);
    assertThat(next.drain()).isEmpty();
  }

  @Test
  void thePartitionsFirstTombstoneCountsWhenItLandsLate() {
    ConsumerJvm old = group.start(THROUGH_PROXY);
    ConsumerJvm next = group.start();
    readEarlyIds(old);
    PROXY.hold(ApiKeys.PRODUCE);
    String row = EARLY.get(0);
    group.sendTombstone(row);
    group.send(0, PROBES);
    assertThat(old.drainAndCommit()).startsWith("-" + row);

    handOverAndThenRelease(old, next);

    group.send(0, EARLY);
    assertThat(next.drain()).containsExactly(row);
  }

  @Test
  @Tag("full")
  void aFormerOwnersFirstEntryThatLandsLateCostsTheOwnerNoIds() {
    ConsumerJvm a = group.start();
    ConsumerJvm b = group.start(THROUGH_PROXY);
    ConsumerJvm next = group.start();
    readEarlyIds(a);
    a.unsubscribe();
    PROXY.hold(ApiKeys.PRODUCE);
    group.send(0, PROBES);
    assertThat(b.subscribe().drainAndCommit()).isEqualTo(PROBES);

    handOverAndThenRelease(b, a);
    List<String> ids = ids("id", 2000);
    group.send(0, ids);
    assertThat(a.drainAndCommit()).isEqualTo(ids);
    a.closeConsumer();

    group.send(0, EARLY);
    group.send(0, ids);
    assertThat(next.subscribe().drain()).isEmpty();
  }

  /** Returns when the ids and their commit are in the journal. */
  private void readEarlyIds(ConsumerJvm consumer) {
    group.send(0, EARLY);
    assertThat(consumer.subscribe().drain()).isEqualTo(EARLY);
    until(() -> group.journal.entries() > 0);
    long entries = group.journal.entries();
    consumer.commit();
    until(() -> group.journal.entries() > entries);
  }

  /** The new owner stops waiting for the old one's write, and delivers a batch, before it lands. */
  private void handOverAndThenRelease(ConsumerJvm old, ConsumerJvm next) {
    until(PROXY::isHoldingARequest);
    old.unsubscribe();
    orders.send("first-batch");
    assertThat(next.subscribe().drainAndCommit()).containsExactly("first-batch");
    PROXY.release();
    old.closeConsumer();
    awaitCatchUp(next);
  }

  /**
   * A consumer reads the journal in the background, so a late write counts a moment after it has
   * landed. Sends a copy of one probe after the other, until one is dropped.
   */
  private void awaitCatchUp(ConsumerJvm consumer) {
    for (String probe : PROBES) {
      orders.send(probe);
      if (consumer.drainAndCommit().isEmpty()) {
        return;
      }
    }
    throw new AssertionError("The late write never counted:\n" + consumer.log());
  }
}
