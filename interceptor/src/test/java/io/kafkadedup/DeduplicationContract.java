package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is dropped and what is delivered, on any cache. A second consumer stands for a restart. */
interface DeduplicationContract extends CacheUnderTest {

  @Test
  default void dropsCopiesWithinABatchAndAcrossBatchesAndPartitions() {
    TestConsumer consumer = consumer();
    assertThat(consumer.poll("a@0 a@1 b@2")).isEqualTo("a@0 b@2");
    assertThat(consumer.poll("b@3 c@4 c@orders:1:0 d@orders:1:1")).isEqualTo("c@4 d@orders:1:1");
  }

  @Test
  default void deliversAgainAfterACrashAndStillDropsALaterCopy() {
    consumer().poll("a@0");
    TestConsumer restarted = consumer();
    assertThat(restarted.poll("a@0")).isEqualTo("a@0");
    assertThat(restarted.poll("a@1")).isEmpty();
  }

  @Test
  default void keepsIdsForAConsumerThatIsClosedAndMadeAgain() {
    try (TestConsumer first = consumer()) {
      first.poll("a@0");
      first.commit(1);
    }
    assertThat(consumer().poll("a@1 b@2")).isEqualTo("b@2");
  }

  @Test
  default void dropsCopiesAcrossARestartWhenCommitsAreNeverReported() {
    consumer().poll("a@0 b@1");
    assertThat(consumer().poll("a@2 c@3 b@4")).isEqualTo("c@3");
  }

  @Test
  default void knowsWhatAnotherConsumerCommittedWhileItHadThePartition() {
    TestConsumer one = consumer();
    TestConsumer other = consumer();
    one.poll("a@0");
    one.commit(1);
    other.poll("b@1");
    other.commit(2);
    assertThat(one.poll("b@2 a@3 c@4 c@5")).isEqualTo("c@4");
    assertThat(one.poll("c@6")).isEmpty();
    one.commit(7);
    assertThat(other.poll("c@7 d@8")).isEqualTo("d@8");
  }

  @Test
  default void givesEachGroupItsOwnIdsUnlessTheyShareANamespace() {
    consumer().poll("a@0");
    assertThat(consumer("group.id=2" + group()).poll("a@orders:1:0")).isNotEmpty();
    assertThat(consumer("group.id=3" + group(), "dedup.namespace=" + group()).poll("a@orders:1:0"))
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "partition, a@0 a@orders:1:0 a@refunds:0:0",
    "topic, a@0 a@refunds:0:0",
    "namespace, a@0"
  })
  default void comparesIdsWithinTheScope(String scope, String delivered) {
    assertThat(consumer("dedup.scope=" + scope).poll("a@0 a@1 a@orders:1:0 a@refunds:0:0"))
        .isEqualTo(delivered);
  }

  @Test
  default void tagsADuplicateWithItsFirstCopyOnAnotherTopic() {
    TestConsumer consumer = consumer("dedup.scope=namespace", "dedup.action=tag");
    consumer.poll("a@refunds:3:5000000000");
    ConsumerRecord<?, ?> copy = consumer.deliver(TestConsumer.parse("a@0")).get(0);
    assertThat(copy.headers().lastHeader("dedup-duplicate-of").value())
        .asString(UTF_8)
        .isEqualTo("refunds-3@5000000000");
  }

  @Test
  default void forgetsAnIdAfterItsTtlEvenInSilence() {
    TestConsumer consumer = consumer("dedup.ttl=2s");
    consumer.poll("a@0");
    letPass(ofSeconds(3));
    assertThat(consumer.poll("a@1")).isEqualTo("a@1");
  }

  @Test
  default void doesNotLetCopiesExtendTheTtl() {
    TestConsumer consumer = consumer("dedup.ttl=100s");
    consumer.poll("a@0");
    letPass(ofSeconds(60));
    assertThat(consumer.poll("a@1")).isEmpty();
    letPass(ofSeconds(60));
    assertThat(consumer.poll("a@2 a@3")).isEqualTo("a@2");
  }

  @Test
  default void keepsEachTopicsIdsForItsOwnTtl() {
    TestConsumer consumer = consumer("dedup.topic.refunds.ttl=1m", "dedup.scope=namespace");
    consumer.poll("a@0 b@refunds:0:0");
    assertThat(consumer.poll("b@1 a@refunds:0:1")).isEmpty();
    letPass(ofSeconds(61));
    assertThat(consumer.poll("b@2 a@refunds:0:2")).isEqualTo("b@2");
  }

  @Test
  default void clearsAtMultiplesOfTheIntervalOnTheWallClock() {
    TestConsumer consumer =
        consumer("dedup.enable.cache.clear=true", "dedup.clear.cache.ms=600000");
    letPass(ofSeconds(500));
    consumer.poll("a@0");
    letPass(ofSeconds(50));
    assertThat(consumer.poll("a@1")).isEmpty();
    letPass(ofSeconds(51));
    assertThat(consumer.poll("a@2 a@3")).isEqualTo("a@2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"dedup-bypass", "retry_topic-attempts", "kafka_dlt-original-topic", "mine-1"})
  default void deliversRetriesWithABypassHeaderAndClaimsNothingForThem(String header) {
    TestConsumer consumer = consumer("dedup.bypass.headers=mine-, ");
    var retries = TestConsumer.parse("a@0 a@1 a@2");
    retries.forEach(record -> record.headers().add(header, null));
    assertThat(consumer.deliver(retries)).hasSize(3);
    assertThat(consumer.poll("a@3 a@4")).isEqualTo("a@3");
  }

  @Test
  default void deliversRecordsWithoutAnId() {
    assertThat(consumer().poll("@0 @1 a@2 @3 a@4")).isEqualTo("@0 @1 a@2 @3");
  }

  @ParameterizedTest
  @CsvSource({"deliver, a@0 b@1 c@2", "drop_committed, b@1 c@2", "drop_processed, c@2", "drop, ''"})
  default void dropsRedeliveriesAsFarUpTheLadderAsAsked(String mode, String delivered) {
    TestConsumer consumer = consumer("dedup.redelivery=" + mode);
    consumer.poll("a@0");
    consumer.commit(1);
    consumer.poll("b@1");
    consumer.poll("c@2");
    assertThat(consumer("dedup.redelivery=" + mode).poll("a@0 b@1 c@2")).isEqualTo(delivered);
  }

  @ParameterizedTest
  @ValueSource(strings = {"deliver", "drop_committed", "drop_processed"})
  default void deliversAFailedRecordEachTimeTheApplicationSeeksBackToIt(String mode) {
    TestConsumer consumer = consumer("dedup.redelivery=" + mode);
    consumer.poll("a@0 b@1 c@2 b@3");
    consumer.commit(1);
    for (int attempt = 0; attempt < 3; attempt++) {
      assertThat(consumer.poll("b@1 c@2 b@3 a@4")).isEqualTo("b@1 c@2");
    }
  }

  @Test
  default void stillCountsACommitAfterARewindAndALowerCommit() {
    TestConsumer consumer = consumer("dedup.redelivery=drop_committed");
    consumer.poll("a@0 b@1 c@2");
    consumer.commit(3);
    assertThat(consumer.poll("a@0")).isEmpty();
    consumer.commit(1);
    assertThat(consumer("dedup.redelivery=drop_committed").poll("b@1 c@2 d@3")).isEqualTo("d@3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"drop_committed", "drop_processed"})
  default void losesNoNewRecordOfATopicThatWasMadeAgain(String mode) {
    TestConsumer consumer = consumer("dedup.redelivery=" + mode);
    consumer.poll("a@0 b@1 c@2");
    consumer.poll("d@3");
    consumer.commit(4);
    consumer.poll("x@0 y@1");
    assertThat(consumer("dedup.redelivery=" + mode).poll("x@0 y@1")).isEqualTo("x@0 y@1");
  }

  @Test
  default void doesNotCountALateCommitForWhatWasReadSince() {
    TestConsumer consumer = consumer("dedup.redelivery=drop_committed");
    consumer.poll("a@0 b@1 c@2");
    consumer.poll("x@0");
    consumer.commit(3);
    assertThat(consumer.poll("x@0")).isEqualTo("x@0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"deliver", "drop_committed", "drop_processed", "drop"})
  default void letsACopyTakeOverFromAnUncommittedFirstThatIsGone(String mode) {
    TestConsumer crashed = consumer("dedup.redelivery=" + mode);
    crashed.poll("z@0");
    crashed.commit(1);
    crashed.poll("a@1");
    TestConsumer restarted = consumer("dedup.redelivery=" + mode);
    assertThat(restarted.poll("a@2 a@3 z@4")).isEqualTo("a@2");
    assertThat(restarted.poll("a@5")).isEmpty();
  }

  @Test
  default void letsACopyReplaceAFirstThatAnEpochSkippedEvenAfterACommitAndARestart() {
    consumer().poll("x@0 a@1 y@2");
    TestConsumer restarted = consumer();
    restarted.poll("x@0 y@2");
    restarted.commit(3);
    assertThat(consumer().poll("a@3 x@4 y@5")).isEqualTo("a@3");
  }

  @Test
  default void countsACommitMadeBeforeTheFirstPoll() {
    TestConsumer crashed = consumer();
    crashed.commit(0);
    crashed.poll("a@0");
    assertThat(consumer().poll("a@1")).isEqualTo("a@1");
  }

  @Test
  default void takesACommitWhileIdleForNoProofThatAFirstCopyWasHandled() {
    try (TestConsumer failing = consumer()) {
      failing.poll("z@0");
      failing.commit(1);
      failing.poll("x@1");
    }
    TestConsumer next = consumer();
    next.commit(2);
    assertThat(next.poll("x@2 z@3")).isEqualTo("x@2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"deliver", "drop_committed", "drop_processed"})
  default void doesNotCountTheCommitOfAnotherRecordAtTheSameOffset(String mode) {
    try (TestConsumer failing = consumer("dedup.redelivery=" + mode)) {
      failing.poll("x@0");
    }
    try (TestConsumer onTheNewTopic = consumer("dedup.redelivery=" + mode)) {
      onTheNewTopic.poll("y@0 z@1");
      onTheNewTopic.commit(2);
    }
    assertThat(consumer("dedup.redelivery=" + mode).poll("x@2 y@3")).isEqualTo("x@2");
  }

  @Test
  default void dropsCopiesOfRecordsThatWereReadTwiceBetweenTransactionMarkers() {
    String records =
        IntStream.range(0, 200).mapToObj(i -> i + "@" + 2 * i).collect(Collectors.joining(" "));
    for (int reading = 0; reading < 2; reading++) {
      try (TestConsumer consumer = consumer().rebalance()) {
        assertThat(consumer.poll(records)).isEqualTo(records);
        consumer.commit(reading == 0 ? 0 : 399);
      }
    }
    String copies =
        IntStream.range(0, 200)
            .mapToObj(i -> i + "@" + (400 + 2 * i))
            .collect(Collectors.joining(" "));
    assertThat(consumer().rebalance().poll(copies)).isEmpty();
  }

  @Test
  default void dropsCopiesOfEveryRecordThatWasHandledBetweenManyFailures() {
    TestConsumer consumer = consumer();
    for (int id = 0; id < 200; id += 2) {
      consumer.pollIds(id, id + 2, id);
      consumer.commit(id + 1);
      assertThat(consumer.pollIds(id + 1, id + 2, id + 1)).isOne();
      consumer.commit(id + 2);
    }
    assertThat(consumer.pollIds(0, 200, 200)).isZero();
  }

  @ParameterizedTest
  @CsvSource({"deliver, a@1 b@2", "drop_committed, ''"})
  default void givesAReplayTheCopyOfACompactedFirstOnlyIfItDeliversRedeliveries(
      String mode, String delivered) {
    TestConsumer consumer = consumer("dedup.redelivery=" + mode);
    consumer.poll("a@0 a@1 b@2 b@3");
    consumer.commit(4);
    assertThat(consumer.poll("a@1 b@2 b@3")).isEqualTo(delivered);
  }

  @Test
  default void letsAnEarlierCopyTakeOverFromALaterOne() {
    TestConsumer consumer = consumer();
    consumer.poll("a@5");
    assertThat(consumer.poll("a@2 a@5")).isEqualTo("a@2");
  }

  @Test
  default void letsACopyOnAnotherClusterTakeOver() {
    TestConsumer east = consumer("dedup.redelivery=drop_committed");
    east.poll("a@0 b@1");
    east.commit(2);
    TestConsumer west = consumer("dedup.redelivery=drop_committed");
    west.onCluster("west");
    assertThat(west.poll("a@0 a@1 b@orders:1:0")).isEqualTo("a@0 b@orders:1:0");
  }

  @Test
  @Tag("large")
  default void agreesOnOneFirstCopyAmongConsumersThatRace() throws Exception {
    int racers = 4;
    CyclicBarrier start = new CyclicBarrier(racers);
    List<Callable<List<String>>> races = new ArrayList<>();
    for (int p = 0; p < racers; p++) {
      TestConsumer consumer = consumer();
      int partition = p;
      races.add(() -> race(consumer, partition, start));
    }
    ExecutorService threads = Executors.newFixedThreadPool(racers);
    try {
      List<String> delivered = new ArrayList<>();
      for (Future<List<String>> race : threads.invokeAll(races)) {
        delivered.addAll(race.get());
      }
      assertThat(delivered).hasSize(4000).doesNotHaveDuplicates();
    } finally {
      threads.shutdownNow();
    }
  }

  private static List<String> race(TestConsumer consumer, int partition, CyclicBarrier start)
      throws Exception {
    List<String> delivered = new ArrayList<>();
    for (int from = 0; from < 4000; from += 200) {
      List<ConsumerRecord<String, String>> records = new ArrayList<>();
      for (int id = from; id < from + 200; id++) {
        records.add(TestConsumer.record("orders", partition, id, "id-" + id, "value"));
      }
      start.await();
      consumer.deliver(records).forEach(record -> delivered.add(record.key()));
    }
    return delivered;
  }

  @Test
  default void dropsCopiesOfCommittedRecordsAfterASeekBackByOne() {
    TestConsumer consumer = consumer();
    consumer.pollIds(0, 1000, 0);
    consumer.commit(1000);

    assertThat(consumer.pollIds(999, 1000, 999)).isOne();
    assertThat(consumer.pollIds(0, 1000, 1000)).isZero();
  }

  @Test
  default void givesAReplayTheCopyOfAFirstThatItShouldHaveMetEvenBeyondTheOldEnd() {
    TestConsumer consumer = consumer();
    consumer.poll("a@0 b@1 c@2 d@3");
    consumer.commit(4);

    assertThat(consumer.poll("b@1 d@3 a@4 c@5")).isEqualTo("b@1 d@3 c@5");
  }

  /** Each failed poll has a marker, a copy and a record without an id. */
  @Test
  @Tag("large")
  default void keepsCommittedRecordsDoneThroughAnyNumberOfErrorsAndARestart() {
    try (TestConsumer consumer = consumer()) {
      for (int i = 0; i < 300; i++) {
        String failed =
            String.format("bad%d@%d bad%1$d@%d @%d", i, 10 * i + 2, 10 * i + 4, 10 * i + 5);
        consumer.poll("good" + i + "@" + 10 * i + " " + failed);
        consumer.commit(10 * i + 2);
        consumer.poll(failed);
        consumer.commit(10 * i + 6);
      }
    }
    String copies =
        IntStream.range(0, 600)
            .mapToObj(i -> (i % 2 == 0 ? "good" : "bad") + i / 2 + "@" + (2996 + i))
            .collect(Collectors.joining(" "));

    assertThat(consumer().poll(copies)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  default void keepsAFailedRecordUndoneThroughAnyNumberOfLaterErrors(boolean showsCommits) {
    TestConsumer consumer = consumer();
    consumer.poll("a@0 x@1 y@2");
    if (showsCommits) {
      consumer.commit(1);
    }
    consumer.poll("z@1 y@2");
    for (int attempt = 0; attempt < 20; attempt++) {
      consumer.poll("y@2");
    }

    assertThat(consumer.poll("a@3 x@4")).isEqualTo("x@4");
  }

  @Test
  default void takesBackWhatItAssumedOnceTheGroupShowsACommit() {
    consumer().poll("x@0");
    TestConsumer next = consumer();
    for (int attempt = 0; attempt < 20; attempt++) {
      next.poll("y@1");
    }
    next.commit(2);

    assertThat(next.poll("x@2 y@3")).isEqualTo("x@2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic", "consumer"})
  default void deliversTheCopyOfAQueuedRecordThatARebalanceThrewAway(String protocol) {
    TestConsumer consumer = consumer("group.protocol=" + protocol, "enable.auto.commit=false");
    consumer.rebalance(1, false, false);
    consumer.poll("z@0");
    consumer.commit(1);
    consumer.poll("x@1");
    consumer.rebalance(1, true, false);

    assertThat(consumer.poll("x@2 z@3")).isEqualTo("x@2");
  }

  @Test
  default void deliversAFailedRecordAfterARebalanceHasHiddenTheOnlyCommit() {
    TestConsumer consumer = consumer("dedup.redelivery=drop_committed").rebalance();
    consumer.poll("a@0 b@1");
    consumer.rebalance().commit(1);
    consumer.poll("c@2");

    assertThat(consumer.poll("b@1 c@2")).isEqualTo("b@1 c@2");
  }

  @Test
  default void remembersThatAGroupCommitsThroughALongSilence() {
    try (TestConsumer first = consumer()) {
      first.poll("z@0");
      first.commit(1);
    }
    letPass(ofHours(50));
    consumer().poll("x@1");

    assertThat(consumer().poll("x@2")).isEqualTo("x@2");
  }

  @Test
  default void countsACommitThatIsReportedAfterASeekBackOnlyBelowTheSeek() {
    TestConsumer consumer = consumer();
    consumer.commit(0);
    consumer.poll("a@0 x@1 y@2");
    consumer.poll("y@2");
    consumer.commit(1);
    // The position after a failure on y, which does not show that x was handled.
    consumer.commit(2);

    assertThat(consumer.poll("a@3 x@4")).isEqualTo("x@4");
  }

  @Test
  default void doesNotCountACommitForRecordsThatItReadsAfterwards() {
    TestConsumer consumer = consumer();
    consumer.poll("a@0");
    consumer.commit(5);
    consumer.poll("x@1");

    assertThat(consumer().poll("x@5")).isEqualTo("x@5");
  }

  @Test
  default void dropsCopiesOfProcessedRecordsButNotOfOneThatASeekPassedOver() {
    TestConsumer consumer = consumer("dedup.redelivery=drop_processed");
    consumer.commit(0);
    consumer.poll("a@0");
    consumer.poll("b@1 x@2 y@3");
    consumer.poll("y@3");

    assertThat(consumer.poll("a@4 x@5")).isEqualTo("x@5");
    assertThat(consumer.poll("b@1")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"drop_committed", "drop"})
  default void dropsTheCopiesOfARedeliveryThatItDrops(String mode) {
    TestConsumer consumer = consumer("dedup.redelivery=" + mode);
    consumer.poll("a@0 b@1");
    consumer.poll("b@1");
    consumer.commit(2);

    assertThat(consumer.poll("a@0 b@1 a@2 b@3")).isEmpty();
    assertThat(consumer.poll("b@1")).isEmpty();
  }

  @Test
  default void doesNotCountThePositionThatAnEagerRebalanceHasLeftBeyondARemovedRecord() {
    TestConsumer consumer = consumer().rebalance();
    consumer.poll("z@0");
    consumer.commit(1);
    consumer.poll("x@1");
    consumer.rebalance().commit(2);

    assertThat(consumer.poll("x@2 z@3")).isEqualTo("x@2");
  }

  @Test
  default void findsEachArchivedEpochAgainInLaterPolls() {
    TestConsumer consumer = consumer();
    for (int i = 0; i < 8; i++) {
      consumer.poll(
          "good" + i + "@" + 3 * i + " x" + i + "@" + (3 * i + 1) + " y" + i + "@" + (3 * i + 2));
      consumer.commit(3 * i + 1);
      consumer.poll("y" + i + "@" + (3 * i + 2));
    }

    assertThat(consumer.poll("good0@24 x0@25")).isEqualTo("x0@25");
    assertThat(consumer.poll("good2@26 x1@27 good0@28")).isEqualTo("x1@27");
  }

  @Test
  default void givesAReplayTheCopyOfAFirstAtItsVeryFirstOffset() {
    TestConsumer consumer = consumer();
    consumer.poll("a@0 b@1");
    consumer.commit(2);

    assertThat(consumer.poll("c@1 b@2")).isEqualTo("c@1 b@2");
  }

  @Test
  default void startsAfreshWhenItsConsumerIsOnAnotherCluster() {
    TestConsumer consumer = consumer();
    consumer.poll("a@0");
    consumer.onCluster("west");

    assertThat(consumer.poll("a@1")).isEqualTo("a@1");
  }

  @Test
  default void countsADuplicateThatDiffersAsAConflictAndStillDropsIt() throws JMException {
    List<ConsumerRecord<String, String>> records =
        List.of(
            TestConsumer.record("orders", 0, 0, "a", "paid"),
            TestConsumer.record("orders", 0, 1, "a", "paid"),
            TestConsumer.record("orders", 0, 2, "a", "cancelled"));
    TestConsumer consumer = consumer();

    assertThat(consumer.deliver(records.subList(0, 1))).hasSize(1);
    assertThat(consumer.deliver(records.subList(1, 3))).isEmpty();

    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    ObjectName topics = new ObjectName("io.kafkadedup:type=Topic,group=" + group() + ",*");
    ObjectName topic = server.queryNames(topics, null).iterator().next();
    assertThat(server.getAttribute(topic, "Conflicts")).isEqualTo(1L);
  }
}
