package io.kafkadedup;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.journal.SimulatedTopic.Client;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import javax.management.JMException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How the journal recovers from late writes, outages and an unsuitable topic. */
class JournalCatchUpTest extends JournalFixture {

  /** Gives a process's threads a turn after some time. */
  private void run(Client process, Duration after) {
    letPass(after);
    process.listen();
    process.write();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void catchesUpAtAJumpOfOneWithAssignOrWithoutTheMBean(boolean assigns) {
    TestConsumer one = assigns ? consumer() : consumer("client.id=" + group);
    one.poll("k/a@0");
    one.commit(1);
    consumer().poll("-k@1");

    assertThat(one.poll("k/a@2")).isEqualTo("k/a@2");
  }

  @Test
  void restoresNothingAtAJumpThatTransactionMarkersExplainOrUnderCountedRebalances() {
    TestConsumer assigned = consumer();
    assigned.poll("a@0 b@2");
    TestConsumer subscribed = consumer().rebalance();
    subscribed.poll("a@orders:1:0");
    topic.readFailure = "timeout";

    assertThat(assigned.poll("c@4")).isEqualTo("c@4");
    assertThat(subscribed.poll("c@orders:1:100")).isEqualTo("c@orders:1:100");
    assertThat(lines(Level.WARN)).isEmpty();
  }

  @Test
  void catchesUpWithoutAJumpOnceItHasHeardAnotherOwner() throws JMException {
    TestConsumer one = consumer();
    Client first = client;
    one.poll("a@0");
    one.commit(1);
    letPass(ofSeconds(1));
    TestConsumer other = consumer();
    other.poll("a@0");
    run(first, ofSeconds(1));
    other.poll("b@1");
    other.commit(2);
    assertThat(one.poll("b@1")).isEqualTo("b@1");
    assertThat(bean("Topic", ",group=" + group + ",topic=orders", "Redelivered")).isEqualTo(2);
  }

  @Test
  void stopsReadingAPartitionThatHasAnotherOwner() throws JMException {
    consumer().poll("a@0");
    Client first = client;
    letPass(ofSeconds(1));
    try (TestConsumer other = consumer()) {
      other.poll("b@1");
      other.poll("c@2 d@3");
    }
    run(first, ofSeconds(1));

    assertThat(bean("LocalCache", ",method=kafka", "Size")).isEqualTo(1);
  }

  @Test
  void countsAnOldOwnersIdsCommitAndFirstTombstoneOnceTheyLand() {
    TestConsumer old = consumer().rebalance();
    Client late = client;
    old.poll("k/a@0");
    old.commit(1);
    late.slow = true;
    old.poll("j/b@1 -k@2");
    old.commit(3);
    letPass(ofSeconds(1));
    TestConsumer next = consumer().rebalance();
    next.poll("c@3");
    assertThat(lines(Level.WARN)).singleElement().asString().contains("ends before the offset");

    late.land(late.underWay());
    run(client, ofSeconds(1));
    assertThat(next.poll("j/b@4 k/a@5")).isEqualTo("k/a@5");
  }

  @Test
  void keepsAPartitionWhoseOwnerInBetweenIsHeardLate() {
    TestConsumer one = consumer().rebalance();
    Client first = client;
    one.poll("a@0");
    one.commit(1);
    letPass(ofSeconds(1));
    TestConsumer between = consumer().rebalance();
    Client late = client;
    late.slow = true;
    between.poll("b@1");
    between.commit(2);
    letPass(ofSeconds(1));
    one.rebalance().poll("k/c@2");
    late.land(late.underWay());
    run(first, ofSeconds(1));
    one.poll("j/d@3");
    one.commit(4);
    one.close();

    assertThat(consumer().poll("a@4 b@5 k/c@6 j/d@7")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"timeout", "denied"})
  void deduplicatesFromMemoryUntilAFailedRestoreHasWorked(String failure) throws JMException {
    TestConsumer first = consumer();
    first.poll("k/a@0 j/b@1");
    first.commit(2);
    letPass(ofSeconds(1));
    topic.readFailure = failure;
    TestConsumer second = consumer();
    assertThat(second.poll("k/a@2 k/a@3 c@4")).isEqualTo("k/a@2 c@4");
    assertThat(second.poll("c@5")).isEmpty();
    assertThat(bean("Topic", ",group=" + group + ",topic=orders", "Unchecked")).isZero();
    assertThat(bean("Journal", "", "Errors")).isEqualTo(2);
    assertThat(lines(Level.WARN))
        .filteredOn(line -> line.contains("from memory until its ids are restored"))
        .hasSize(failure.equals("timeout") ? 1 : 0);

    topic.readFailure = null;
    run(client, ofSeconds(30));
    assertThat(lines(Level.INFO)).anyMatch(line -> line.startsWith("Restored 2 ids of orders-0"));
    assertThat(second.poll("j/b@6 c@7")).isEmpty();
  }

  @Test
  void dropsNothingForARestoredIdWhileItsTombstoneIsStillUnread() {
    TestConsumer first = consumer();
    first.poll("k/a@0");
    first.commit(1);
    for (int offset = 1; offset < 10; offset++) {
      first.poll("x" + offset + "@" + offset);
    }
    first.poll("-k@10");
    first.commit(11);
    letPass(ofSeconds(1));
    TestConsumer second = consumer();
    client.readsLeft = 1;
    second.poll("b@11");
    client.readsLeft = 1;
    run(client, ofSeconds(3));

    assertThat(second.poll("k/a@12")).isEqualTo("k/a@12");
  }

  @Test
  void dropsNoKeyedCopyIfALateRestoreEndsBeforeItsOwnFirstBatch() {
    TestConsumer killed = consumer();
    killed.poll("k/a@0 j/b@1");
    killed.commit(2);
    client.slow = true;
    killed.poll("-k@2");
    killed.commit(3);
    letPass(ofSeconds(1));
    topic.readFailure = "timeout";
    TestConsumer next = consumer();
    next.poll("c@3");
    topic.readFailure = null;
    run(client, ofSeconds(3));

    assertThat(next.poll("k/a@4 k/a@5")).isEqualTo("k/a@4");
  }

  @Test
  void dropsNoKeyedCopyAfterAJumpWhileTheJournalCannotBeRead() {
    TestConsumer one = consumer().rebalance();
    Client cutOff = client;
    one.poll("k/a@0");
    one.commit(1);
    consumer().poll("-k@1");
    cutOff.readsLeft = 0;

    assertThat(one.rebalance().poll("k/a@2")).isEqualTo("k/a@2");
  }

  @Test
  void readsAndWritesTheOtherJournalPartitionsWhileOneIsOffline() {
    topic.makeAgain(2);
    try (TestConsumer first = consumer()) {
      first.poll("a@0 a@orders:1:0");
      first.commit(0, 1);
      first.commit(1, 1);
    }
    letPass(ofSeconds(1));
    topic.offline.add(topic.journalPartitionOf(1));
    TestConsumer second = consumer();
    Client running = client;
    assertThat(second.poll("a@1 b@2 b@orders:1:1 b@orders:1:2")).isEqualTo("b@2 b@orders:1:1");
    second.commit(0, 3);
    second.commit(1, 3);
    assertThat(consumer().poll("b@3")).isEmpty();
    run(running, ofSeconds(11));
    assertThat(lines(Level.WARN))
        .anyMatch(line -> line.contains("for its partition " + topic.journalPartitionOf(1)));

    topic.offline.clear();
    run(running, ofSeconds(3));
    assertThat(lines(Level.INFO)).anyMatch(line -> line.endsWith("has recovered"));
    assertThat(second.poll("a@orders:1:3")).isEmpty();
    assertThat(consumer().poll("b@orders:1:4")).isEmpty();
  }

  @Test
  void keepsTheRecordsOfAFailedLoginAndWritesThemLater() {
    TestConsumer first = consumer();
    topic.writeFailure = "refused";
    first.poll("k/a@0");
    first.commit(1);
    topic.writeFailure = null;
    run(client, ofSeconds(30));

    assertThat(consumer().poll("k/a@1")).isEmpty();
  }

  @Test
  void backsOffAfterARefusalThoughTheClockMovesDuringAPass() {
    TestConsumer consumer = consumer();
    AtomicInteger appends = new AtomicInteger();
    client.refusal =
        () -> {
          clock.incrementAndGet();
          return appends.incrementAndGet() > 1000 ? null : new CacheFailure("denied", "no", null);
        };
    consumer.poll("a@0");

    assertThat(appends).hasValue(1);
  }

  @Test
  void splitsRecordsToFitTheTopic() throws JMException {
    topic.maxMessageBytes = 1_900;
    TestConsumer first = consumer();
    client.lingers = true;
    first.pollIds(0, 12_000, 0);
    first.commit(12_000);
    client.write();

    assertThat(consumer().pollIds(0, 12_001, 12_000)).isEqualTo(1);
    assertThat(bean("Journal", "", "Errors")).isZero();
  }

  @Test
  void leavesOutTrailingDuplicatesThatFitNoRecordAndKeepsTheIds() throws JMException {
    topic.maxMessageBytes = 1_900;
    try (TestConsumer first = consumer()) {
      first.pollIds(0, 600, 0);
      first.commit(600);
      first.pollIds(0, 600, 600);
    }

    assertThat(consumer().pollIds(0, 600, 600)).isZero();
    assertThat(bean("Journal", "", "Errors")).isZero();
  }

  @Test
  void givesUpARecordThatCannotBeSplitSmallEnoughAndLeavesAGap() {
    TestConsumer first = consumer();
    Client running = client;
    first.poll("k/a@0");
    first.commit(1);
    topic.maxMessageBytes = 10;
    first.poll("-k@1");
    for (int retry = 0; retry < 3; retry++) {
      run(running, ofSeconds(30));
    }
    topic.maxMessageBytes = Integer.MAX_VALUE;
    first.poll("b@2");
    first.commit(3);

    assertThat(consumer().poll("k/a@3 k/a@4")).isEqualTo("k/a@3");
    assertThat(lines(Level.WARN)).anyMatch(line -> line.contains("too large"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void warnsOfARecreatedTopicAndOfItsSettings(int partitions) throws JMException {
    TestConsumer first = consumer();
    first.poll("a@0 a@1");
    first.commit(1);
    run(client, ofSeconds(1));
    topic.makeAgain(partitions);
    topic.problems = List.of("is compacted");
    run(client, ofSeconds(1));
    first.poll("b@orders:1:0");
    assertThat(lines(Level.WARN))
        .satisfiesExactly(
            line -> assertThat(line).contains("has been recreated"),
            line -> assertThat(line).endsWith("is compacted"));
    assertThat(bean("Journal", "", "Errors")).isEqualTo(2);
    assertThat(consumer().poll("a@1")).as("the trailing duplicate was written again").isEmpty();
  }

  @Test
  void findsTrailingDuplicatesBehindOtherPartitionsRecordsLongAfterTheTtl() {
    try (TestConsumer first = consumer()) {
      first.poll("a@0 a@1");
      first.commit(1);
    }
    letPass(ofDays(20));
    TestConsumer next = consumer();
    for (int offset = 0; offset < 300; offset++) {
      next.poll("x" + offset + "@orders:1:" + offset);
    }

    assertThat(next.poll("a@1")).isEmpty();
  }

  @Test
  void findsTrailingDuplicatesThatAreOlderThanTheirCheckpoint() {
    TestConsumer killed = consumer("dedup.ttl=10h");
    killed.poll("a@0 a@1");
    killed.poll("a@2");
    for (int offset = 0; offset < 300; offset++) {
      killed.poll("x" + offset + "@orders:1:" + offset);
    }
    letPass(ofHours(4));
    killed.commit(1);
    letPass(ofHours(8));

    assertThat(consumer("dedup.ttl=10h").poll("a@1 a@2")).isEmpty();
  }

  /** The partitions are written side by side, and restored one after the other. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1000})
  @Tag("large")
  void keepsTheNewestIdsOfEachPartitionWhenNotAllFit(int msBetweenPolls) {
    try (TestConsumer first = consumer()) {
      for (int from = 0; from < 30_000; from += 1000) {
        for (int partition = 0; partition < 4; partition++) {
          poll(first, partition, from, from + 1000, from);
          first.commit(partition, from + 1000);
        }
        letPass(Duration.ofMillis(msBetweenPolls));
      }
    }
    TestConsumer next = consumer("dedup.cache.max.ids=40000");
    for (int partition = 0; partition < 4; partition++) {
      poll(next, partition, 29_999, 30_000, 30_000);
    }

    for (int partition = 0; partition < 4; partition++) {
      assertThat(poll(next, partition, 20_100, 30_000, 30_001)).isZero();
    }
  }

  @Test
  void followsAnOwnerWhoseClockIsAheadWithALaterEpoch() {
    try (TestConsumer ahead = new TestConsumer(settings(), () -> clock.get() + 60_000)) {
      ahead.poll("a@0");
    }
    TestConsumer next = consumer();
    next.poll("b@1");
    next.commit(2);

    assertThat(consumer().poll("b@2")).isEmpty();
  }

  @Test
  void restoresMorePartitionsThanItHasQueuesFor() {
    try (TestConsumer first = consumer()) {
      for (int partition = 0; partition < 100; partition++) {
        poll(first, partition, 0, 10, 0);
        first.commit(partition, 10);
      }
    }
    TestConsumer next = consumer("dedup.cache.max.ids=2000");
    for (int partition = 0; partition < 100; partition++) {
      assertThat(poll(next, partition, 0, 11, 10)).isEqualTo(1);
    }
    letPass(ofHours(2));
    assertThat(poll(next, 99, 0, 10, 21)).isEqualTo(10);
  }

  /** Returns how many of the ids are delivered. */
  private static int poll(TestConsumer consumer, int partition, int from, int to, long offset) {
    return consumer
        .deliver(
            IntStream.range(from, to)
                .mapToObj(
                    id ->
                        TestConsumer.record("orders", partition, offset + id - from, "i" + id, "v"))
                .toList())
        .size();
  }
}
