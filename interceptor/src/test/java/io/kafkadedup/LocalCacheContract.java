package io.kafkadedup;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.cache.StoreHandle;
import io.kafkadedup.internal.config.DedupSettings;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the caches in this JVM add to the contract: a size, and the oldest leaving first. */
interface LocalCacheContract extends CacheUnderTest {

  @Test
  @Tag("large")
  default void keepsExactlyTheNewestIdsWhenFull() {
    TestConsumer consumer = consumer("dedup.cache.max.ids=10000");
    consumer.pollIds(0, 40_000, 0);
    letPass(ofSeconds(7));
    consumer.pollIds(40_000, 50_000, 40_000);

    assertThat(consumer.pollIds(40_000, 50_000, 50_000)).isZero();
    LocalCacheStats stats = stats("dedup.cache.max.ids=10000");
    assertThat(stats.size()).isEqualTo(10_000);
    assertThat(stats.evictions().total()).isEqualTo(40_000);
    assertThat(stats.evictions().lastAgeMs()).isEqualTo(7000);
    assertThat(consumer.pollIds(39_999, 40_000, 60_000)).isOne();
  }

  @Test
  @Tag("large")
  default void givesUpExpiredIdsBeforeOlderOnesWithALongerTtl() {
    TestConsumer consumer = consumer("dedup.cache.max.ids=1000", "dedup.topic.orders.ttl=1s");
    consumer.poll("kept@refunds:0:0");
    for (int from = 0; from < 9000; from += 900) {
      consumer.pollIds(from, from + 900, from);
      letPass(ofSeconds(2));
    }
    assertThat(consumer.poll("kept@refunds:0:1")).isEmpty();
    LocalCacheStats stats = stats("dedup.cache.max.ids=1000");
    assertThat(stats.evictions().total()).isZero();
    assertThat(stats.size()).isOne();
  }

  @Test
  default void evictsTheOldestWhateverItsTtl() {
    TestConsumer consumer = consumer("dedup.cache.max.ids=2", "dedup.topic.refunds.ttl=7d");
    for (String record : new String[] {"a@refunds:0:0", "b@0", "c@1"}) {
      consumer.poll(record);
      letPass(ofSeconds(1));
    }
    assertThat(consumer.poll("b@2 c@3")).isEmpty();
    assertThat(consumer.poll("a@refunds:0:1")).isNotEmpty();
  }

  @Test
  @Tag("large")
  default void growsForAConsumerThatAsksForMore() {
    consumer("dedup.cache.max.ids=100").pollIds(0, 100, 0);
    TestConsumer larger = consumer("dedup.cache.max.ids=20000");
    larger.pollIds(100, 20_000, 100);
    assertThat(larger.pollIds(0, 20_000, 20_000)).isZero();
  }

  @Test
  default void isPrivateWithoutAGroup() {
    Map<String, Object> settings = settings();
    settings.remove("group.id");
    assertThat(consumer(settings).poll("a@0 a@1")).isEqualTo("a@0");
    assertThat(consumer(settings).poll("a@orders:1:0")).isNotEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  default void handlesAnIdThatTwoProcessesEachFailedOnBeforeTradingPartitions(boolean hasMBean) {
    TestConsumer one = member("one", hasMBean);
    TestConsumer other = member("other", hasMBean);
    one.poll("x@orders:0:0");
    other.poll("x@orders:1:0");
    assertThat(one.rebalance().poll("x@orders:1:0")).isNotEmpty();
    assertThat(other.rebalance().poll("x@orders:0:0")).isNotEmpty();
  }

  @Test
  default void doesSoWhenEachGetsBackAPartitionThatItHadBefore() {
    TestConsumer one = member("one", true);
    one.poll("a@orders:1:0");
    one.rebalance().poll("x@orders:0:0");
    assertThat(one.rebalance().poll("x@orders:1:1")).isNotEmpty();
  }

  @Test
  default void dropsForAFirstCopyInAnotherPartitionIfItIsCommittedOrCameAfterTheRebalance() {
    TestConsumer consumer = member("one", true);
    consumer.poll("old@0");
    consumer.commit(1);
    consumer.rebalance().poll("new@1");
    assertThat(consumer.poll("old@orders:1:0 new@orders:1:1")).isEmpty();
  }

  @Test
  default void dropsCopiesBetweenTheConsumersOfAProcessWhicheverPollsFirstAfterARebalance() {
    TestConsumer one = member("one", true);
    TestConsumer sibling = member("one", true);
    one.poll("a@0");
    assertThat(sibling.poll("a@orders:1:0 b@orders:1:1")).isEqualTo("b@orders:1:1");
    assertThat(one.poll("b@1")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"plain, plain, join-total", "'a:b', '\"a:b\"', rebalance-total"})
  default void findsTheCounterOfAnOldClientAndOfAnIdThatJmxQuotes(
      String id, String inName, String count) {
    try (FakeRebalanceMetric counter = new FakeRebalanceMetric(inName, count)) {
      TestConsumer consumer = consumer("client.id=" + id);
      consumer.poll("a@0 b@1");
      assertThat(consumer.poll("a@orders:1:0")).isEmpty();
      counter.increment();
      assertThat(consumer.poll("b@orders:1:1")).isNotEmpty();
    }
  }

  @Test
  default void doesNotTrustACounterThatMayBeAnotherConsumers() {
    try (FakeRebalanceMetric unused = new FakeRebalanceMetric(group())) {
      TestConsumer consumer = consumer("client.id=" + group());
      consumer("client.id=" + group(), "group.id=other" + group()).close();
      consumer.poll("x@0");
      assertThat(consumer.poll("x@orders:1:0")).isNotEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 5})
  default void deliversACopyOfAFailedRecordThatAnotherProcessCommittedPast(int offset) {
    TestConsumer consumer = member("one", true);
    consumer.poll("z@0");
    consumer.commit(1);
    consumer.poll("x@1");
    consumer.rebalance().commit(offset);
    assertThat(consumer.poll("x@" + offset)).isNotEmpty();
  }

  @Test
  default void deliversACopyWhoseKeyAnotherProcessMayHaveDeleted() {
    TestConsumer consumer = member("one", true);
    consumer.poll("k/a@0");
    consumer.commit(1);
    assertThat(consumer.rebalance().poll("k/a@2 k/a@3")).isEqualTo("k/a@2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  default void handlesATradedIdAfterALaterConsumerHasTakenItsMBean(boolean beforeFirstPoll) {
    TestConsumer one = process();
    TestConsumer other = process();
    if (beforeFirstPoll) {
      Stream.of(one, other).forEach(TestConsumer::loseMBeanToLaterConsumer);
    }
    Stream.of(one, other).forEach(each -> each.poll("a@orders:0:0 b@orders:1:0"));
    if (!beforeFirstPoll) {
      Stream.of(one, other).forEach(TestConsumer::loseMBeanToLaterConsumer);
      Stream.of(one, other).forEach(each -> each.poll("c@orders:0:1 d@orders:1:1"));
    }
    one.poll("x@orders:0:2");
    other.poll("x@orders:1:2");

    assertThat(one.poll("x@orders:1:2") + other.poll("x@orders:0:2")).isEqualTo("x@orders:0:2");
  }

  @Test
  default void handlesOneOfAChainOfEventsThatAreEachWithinTheWindowOfTheNext() {
    TestConsumer one = process("dedup.window=10s");
    TestConsumer other = process("dedup.window=10s");
    one.poll("x@orders:0:0~1 x@orders:2:0~19");
    other.poll("x@orders:1:0~10");
    assertThat(other.poll("x@orders:2:0~19")).isEmpty();

    assertThat(one.rebalance().poll("x@orders:1:0~10")).isNotEmpty();
    assertThat(other.rebalance().poll("x@orders:0:0~1")).isNotEmpty();
  }

  @Test
  default void dropsForACommittedFirstCopyOfAnotherPartitionAfterManyErrorsThere() {
    TestConsumer consumer = process();
    consumer.poll("a@0 x@1 b@2");
    consumer.commit(1);
    for (int attempt = 0; attempt < 20; attempt++) {
      consumer.poll("b@2");
    }

    assertThat(consumer.rebalance().poll("a@orders:1:0 x@orders:1:1")).isEqualTo("x@orders:1:1");
  }

  @Test
  default void doesNotDropForAFirstCopyOfAnotherPartitionThatIsOnlyAssumedCommitted() {
    TestConsumer consumer = process();
    consumer.poll("x@0");
    consumer.rebalance().poll("y@1");

    assertThat(consumer.poll("x@orders:1:0")).isNotEmpty();
  }

  @ParameterizedTest
  @CsvSource({"true, k/a@5", "false, ''"})
  default void takesAGapForAnotherProcessOnlyAfterARebalance(boolean joinsGroup, String delivered) {
    try (TestConsumer first = consumer()) {
      first.poll("k/a@0");
      first.commit(1);
    }
    TestConsumer next = joinsGroup ? consumer().rebalance() : consumer();

    assertThat(next.poll("k/a@5")).isEqualTo(delivered);
  }

  @Test
  default void seesTheLatestCommitOfAnotherPartition() {
    TestConsumer consumer = process();
    consumer.poll("a@0 b@1");
    consumer.commit(1);
    assertThat(consumer.rebalance().poll("a@orders:1:0")).isEmpty();
    consumer.poll("b@1");
    consumer.commit(2);

    assertThat(consumer.rebalance().poll("b@orders:1:1")).isEmpty();
  }

  @Test
  default void dropsOnlyTowardsALowerPartitionIfItCannotCountRebalances() {
    TestConsumer consumer = consumer("client.id=" + group(), "dedup.scope=namespace");
    consumer.poll("a@0 b@orders:1:0 c@refunds:0:0");

    assertThat(consumer.poll("x@1 x@orders:1:1 x@refunds:0:1")).isEqualTo("x@1");
    assertThat(consumer.poll("y@refunds:0:2 y@2")).isEqualTo("y@refunds:0:2 y@2");
  }

  @Test
  default void keepsAnIdThatMovesTwiceInOnePollForTheTtlOfItsLastTopic() {
    TestConsumer consumer = consumer("dedup.scope=namespace", "dedup.topic.refunds.ttl=1m");
    consumer.poll("k/a@0");
    consumer.poll("k/a@0 -k@refunds:0:0 k/a@refunds:0:1");
    letPass(ofSeconds(61));

    assertThat(consumer.poll("j/a@1")).isEqualTo("j/a@1");
  }

  /** A consumer that has joined its group. Its cache is that of all with this name. */
  private TestConsumer member(String name, boolean hasMBean) {
    Map<String, Object> settings = settings("dedup.namespace=" + name + group());
    if (!hasMBean) {
      settings.put("client.id", name + group());
    }
    return consumer(settings).rebalance();
  }

  private LocalCacheStats stats(String... settings) {
    try (StoreHandle store =
        runtime().openStore(DedupSettings.forConsumer(settings(settings)), group(), clock()::get)) {
      return store.stats();
    }
  }
}
