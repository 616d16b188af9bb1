package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import io.kafkadedup.internal.cache.journal.JournalCommandClient;
import io.kafkadedup.internal.cache.journal.SimulatedTopic.Client;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.locate.IdScope;
import io.kafkadedup.internal.locate.UniqueKey;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import javax.management.JMException;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is the journal's alone, with each consumer in a process of its own. */
class JournalTest extends JournalFixture {

  @Test
  void keepsAnIdsFirstExpiryThroughHandOversAndRedeliveries() {
    consumer("dedup.ttl=100s").poll("a@0");
    for (int owner = 0; owner < 3; owner++) {
      letPass(ofSeconds(30));
      assertThat(consumer("dedup.ttl=100s").poll("a@0 a@1")).isEqualTo("a@0");
    }
    TestConsumer last = consumer("dedup.ttl=100s");
    assertThat(last.poll("a@0 b@2")).isEqualTo("a@0 b@2");
    letPass(ofSeconds(11));
    assertThat(last.poll("a@3")).isEqualTo("a@3");
  }

  @Test
  void holdsOnlyTheIdsOfThePartitionsThatItReads() throws JMException {
    try (TestConsumer first = consumer()) {
      first.poll("a@0 b@orders:1:0 c@orders:1:1");
    }
    consumer().poll("a@0");
    assertThat(bean("LocalCache", ",method=kafka", "Size")).isEqualTo(1);
  }

  @Test
  void letsOnlyCopiesOfTheUnwrittenLastPollsPassAfterAKill() {
    TestConsumer killed = consumer();
    killed.poll("a@0 b@1");
    killed.commit(2);
    client.slow = true;
    killed.poll("c@2");
    assertThat(consumer().poll("c@2 a@3 b@4")).isEqualTo("c@2");
  }

  @Test
  void catchesUpOnWhatAnOldOwnerWroteAfterTheNewOneHadBegun() {
    TestConsumer old = consumer();
    Client late = client;
    old.poll("a@0");
    old.commit(1);
    late.slow = true;
    late.lingers = true;
    old.poll("b@1");
    old.commit(2);
    late.write();
    TestConsumer next = consumer();
    next.poll("c@2");
    late.land(late.underWay());
    next.commit(3);
    assertThat(consumer().poll("a@3 b@4 c@5 d@6")).isEqualTo("d@6");
    assertThat(lines(Level.WARN)).noneMatch(line -> line.contains("is missing some"));
  }

  /** The old owner failed on b@1, which compaction then removed. */
  @Test
  void countsNoCommitForAClaimThatLandedBetweenARestoreAndTheFirstWrite() {
    TestConsumer old = consumer();
    Client late = client;
    old.poll("a@0");
    old.commit(1);
    late.slow = true;
    old.poll("b@1");
    letPass(ofSeconds(1));
    TestConsumer next = consumer();
    client.slow = true;
    next.poll("c@2");
    next.commit(3);
    late.land(late.underWay());
    client.land(client.underWay());
    assertThat(consumer().poll("a@3 b@4 c@5")).isEqualTo("b@4");
  }

  @Test
  void catchesUpAfterACooperativeRebalance() {
    TestConsumer one = consumer("group.protocol=consumer", "enable.auto.commit=false");
    one.poll("k/a@0");
    one.commit(1);
    consumer().poll("-k@1");
    one.rebalance(1, false, false);

    assertThat(one.poll("k/a@2")).isEqualTo("k/a@2");
  }

  /** Neither has heard of the other, and their clocks show the same time. */
  @Test
  void countsNoCommitOfOneOwnerForTheClaimsOfAnother() {
    TestConsumer old = process();
    Client late = client;
    late.slow = true;
    old.poll("x@0");
    TestConsumer next = process();
    next.poll("y@0");
    next.commit(1);
    late.land(late.underWay());

    assertThat(process().poll("x@1")).isEqualTo("x@1");
  }

  @Test
  void keepsATombstoneAsLongAsTheIdsOfAWriterWhoseClockIsAhead() {
    try (TestConsumer ahead =
        new TestConsumer(settings(), () -> clock.get() + ofHours(10).toMillis())) {
      ahead.poll("k/a@0");
    }
    TestConsumer next = consumer();
    next.poll("-k@1");
    letPass(ofMinutes(90));

    assertThat(next.poll("k/a@2")).isEqualTo("k/a@2");
  }

  @Test
  void takesNoHarmFromEntriesThatWereSentTwice() {
    TestConsumer first = consumer();
    first.poll("a@0");
    first.poll("b@1");
    first.commit(2);
    for (int offset = 0, size = topic.size(); offset < size; offset++) {
      topic.add(topic.key(offset), topic.value(offset));
    }
    assertThat(consumer().poll("a@2 b@3 c@4")).isEqualTo("c@4");
    assertThat(lines(Level.WARN)).isEmpty();
  }

  /** Were the entries of the tombstone simply skipped, the row of k would stay deleted. */
  @ParameterizedTest
  @ValueSource(strings = {"missing", "damaged", "cut short", "later format"})
  void losesNoRecordToAGapThatHeldATombstone(String fault) throws JMException {
    TestConsumer first = consumer();
    first.poll("k/a@0");
    int from = topic.size();
    first.poll("-k@1");
    for (int offset = from; offset < topic.size(); offset++) {
      switch (fault) {
        case "missing" -> topic.remove(offset);
        case "damaged" -> topic.change(offset, value -> with(value, 20, ~value[20]));
        case "cut short" -> topic.change(offset, value -> new byte[] {'k', 'd', 1});
        default -> topic.change(offset, value -> with(value, 2, 2));
      }
    }
    first.poll("j/b@2");
    first.commit(3);

    assertThat(consumer().poll("k/a@3 k/a@4")).isEqualTo("k/a@3");
    assertThat(bean("Journal", "", "Errors")).isPositive();
    assertThat(lines(Level.WARN))
        .anyMatch(line -> line.contains("is missing some records for orders-0"));
  }

  @Test
  void losesNoRecordWhenItComesBackToATopicThatWasMadeAgain() {
    TestConsumer one = consumer().rebalance();
    one.poll("k/a@0");
    one.commit(1);
    TestConsumer other = consumer();
    other.poll("-k@1");
    topic.makeAgain(1);
    other.poll("j/b@2");
    other.commit(3);
    assertThat(one.rebalance().poll("k/a@3 k/a@4")).isEqualTo("k/a@3");
  }

  @Test
  void skipsForeignRecordsAtNoCostAndWarnsOnce() throws JMException {
    TestConsumer first = consumer();
    first.poll("a@0");
    Random random = new Random(1);
    for (int i = 0; i < 100; i++) {
      byte[] noise = new byte[random.nextInt(60)];
      random.nextBytes(noise);
      topic.add(i % 2 == 0 ? topic.key(0) : "somebody's".getBytes(UTF_8), noise);
    }
    topic.add(null, null);
    first.commit(1);

    assertThat(consumer().poll("a@1 b@2")).isEqualTo("b@2");
    assertThat(bean("Journal", "", "Errors")).isEqualTo(101);
    assertThat(lines(Level.WARN)).singleElement().asString().contains("did not write it");
  }

  @Test
  void sharesATopicWithAnotherNamespaceInSilence() {
    consumer("dedup.namespace=other").poll("a@0");
    assertThat(consumer().poll("a@0 a@1")).isEqualTo("a@0");
    assertThat(lines(Level.WARN)).isEmpty();
  }

  @Test
  void takesInAllOrNothingOfAPollThatFillsSeveralEntries() {
    TestConsumer first = consumer();
    Client gathering = client;
    gathering.lingers = true;
    gathering.slow = true;
    first.pollIds(0, 20_000, 0);
    first.commit(20_000);
    gathering.write();
    assertThat(gathering.underWay()).isGreaterThan(2);

    gathering.land(gathering.underWay() - 1);
    consumer().poll("x@20000");
    assertThat(lines(Level.INFO)).last().asString().startsWith("Restored 0 ids");
  }

  @Test
  @Tag("large")
  void takesAtMostFourteenBytesAnIdAndLogsTheRestore() throws JMException {
    try (TestConsumer first = consumer()) {
      client.lingers = true;
      first.pollIds(0, 20_000, 0);
      first.commit(20_000);
      client.lingers = false;
    }
    assertThat(topic.sizeInBytes()).isBetween(13 * 20_000L, 14 * 20_000L);
    assertThat(consumer().pollIds(0, 20_001, 20_000)).isEqualTo(1);
    assertThat(bean("Journal", "", "RestoredIds")).isEqualTo(20_000);
    assertThat(lines(Level.INFO))
        .anyMatch(line -> line.matches("Restored 20000 ids of orders-0 from kafka-dedup.* ms"));
  }

  @Test
  void deduplicatesFromMemoryWhileAnAclIsMissingAndWritesAllOnceItIsGranted() {
    topic.readFailure = "denied";
    TestConsumer first = consumer();
    Client denied = client;
    assertThat(first.poll("a@0 a@1")).isEqualTo("a@0");
    letPass(ofMinutes(1));
    denied.listen();
    assertThat(first.poll("a@2 b@3")).isEqualTo("b@3");
    assertThat(lines(Level.WARN)).hasSize(1);

    topic.readFailure = null;
    letPass(ofMinutes(1));
    denied.listen();
    first.commit(4);
    assertThat(lines(Level.INFO)).anyMatch(line -> line.endsWith("has recovered"));
    assertThat(consumer().poll("a@4 b@5 c@6")).isEqualTo("c@6");
  }

  @Test
  @Tag("large")
  void givesUpTheOldestWritesOfALongOutageAndGoesOn() throws JMException {
    TestConsumer first = consumer("dedup.cache.max.ids=10000");
    Client stuck = client;
    topic.writeFailure = "timeout";
    assertThat(first.pollIds(0, 1_500_000, 0)).isEqualTo(1_500_000);
    first.commit(1_500_000);
    assertThat(bean("Journal", "", "Errors")).isGreaterThan(10);

    topic.writeFailure = null;
    letPass(ofSeconds(3));
    stuck.write();
    assertThat(topic.sizeInBytes()).isBetween(15L << 20, 17L << 20);
    TestConsumer second = consumer("dedup.cache.max.ids=10000");
    assertThat(second.pollIds(0, 10, 1_500_000)).isEqualTo(10);
    assertThat(second.pollIds(0, 10, 1_500_010)).isZero();
  }

  @Test
  void rewritesTrailingDuplicatesWhileItRunsSoThatRetentionSparesThem() {
    TestConsumer first = consumer();
    first.poll("a@0 a@1");
    first.commit(1);
    letPass(ofMinutes(100));
    int old = topic.size();
    client.write();
    for (int offset = 0; offset < old; offset++) {
      topic.remove(offset);
    }
    assertThat(consumer().poll("a@1")).isEmpty();
  }

  @Test
  void honoursAForgetOnceWhileItRunsAndAfterAHandOver() {
    TestConsumer first = consumer();
    Client running = client;
    first.poll("a@0 b@1 c@2");
    assertThat(forget("a")).isTrue();
    assertThat(forget("a")).isFalse();
    assertThat(forget("b")).isTrue();
    letPass(ofSeconds(1));
    running.listen();
    assertThat(first.poll("a@3 c@4 a@5")).isEqualTo("a@3");
    first.commit(6);
    assertThat(consumer().poll("a@6 b@7 c@8")).isEqualTo("b@7");
  }

  @Test
  void forgetsAllThatCameBeforeTheCommandAndNothingAfter() {
    TestConsumer first = consumer().rebalance();
    Client running = client;
    first.poll("a@0 b@1 c@orders:1:0");
    try (JournalCommandClient ids = ids()) {
      assertThat(ids.count()).isEqualTo(3);
      ids.forgetAll();
      assertThat(ids.count()).isZero();
    }
    letPass(ofSeconds(1));
    running.listen();
    assertThat(first.poll("a@2 c@orders:1:1")).isEqualTo("a@2 c@orders:1:1");
    first.commit(3);
    assertThat(first.rebalance().poll("a@3")).isEmpty();
    first.commit(4);
    assertThat(consumer().poll("a@4 b@5")).isEqualTo("b@5");
  }

  @Test
  void losesNoRecordOfATopicThatIsNamedAsTheJournalByMistake() {
    assertThat(consumer("dedup.journal.topic=orders").poll("a@0 b@1")).isEqualTo("a@0 b@1");
  }

  @Test
  void hidesItsOwnTopicFromAPatternAndJournalsNoJournal() {
    TestConsumer consumer = consumer("dedup.journal.topic=ids");
    var records = TestConsumer.parse("x@ids:0:0 y@kafka-dedup.other:0:0 y@kafka-dedup.other:0:1");
    records.forEach(record -> record.headers().add("kafka-dedup", null));
    assertThat(consumer.deliver(records)).isEqualTo(records.subList(1, 3));
    assertThat(topic.size()).isZero();
    assertThat(lines(Level.WARN)).anyMatch(line -> line.contains("dedup.journal.topic"));
  }

  @ParameterizedTest
  @CsvSource({
    "scope=topic, dedup.cache.method=redis",
    "journal.topic=my ids, expected a topic's name",
    "journal.restore.timeout=10, expected a time with its unit",
    "journal.client.acks=some, dedup.journal.client.acks",
    "journal.client.transactional.id=t, no transactions",
    "journal.topik=ids, Did you mean dedup.journal.topic?"
  })
  void refusesBadSettingsAtStartUp(String setting, String message) {
    Map<String, Object> settings = settings("dedup." + setting);
    settings.values().remove(client);
    assertThatThrownBy(() -> consumer(settings))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(message);
  }

  @Test
  void isRefusedByADeduplicatorAndByATransformThatNamesNoBrokers() {
    Map<String, Object> settings = new HashMap<>(Map.of("cache.method", "kafka", "namespace", "n"));
    assertThatThrownBy(() -> Deduplicator.create(settings))
        .hasMessageContaining("in_memory, redis");
    settings.put("unique.key", "id");
    assertThatThrownBy(() -> DedupSettings.forTransform(settings))
        .hasMessageContaining("journal.client.bootstrap.servers");
  }

  @Test
  void logsTheScopeInForceAndNoClientSetting() {
    consumer("dedup.journal.client.sasl.jaas.config=password=hunter2");
    assertThat(lines(Level.INFO).toString()).contains("scope=partition").doesNotContain("hunter2");
  }

  private boolean forget(String id) {
    Fingerprinter print =
        Fingerprinter.of(UniqueKey.parse("header:id"), false, group, IdScope.PARTITION, "orders");
    assertThat(print.locate(0, List.of(id))).isTrue();
    try (JournalCommandClient ids = ids()) {
      var found = ids.find("orders", 0, Set.of(print.fingerprint()));
      ids.forget("orders", 0, found);
      return !found.isEmpty();
    }
  }

  private JournalCommandClient ids() {
    return runtime
        .journals()
        .openAdmin(DedupSettings.forConsumer(settings()).journal(), clock::get);
  }

  private static byte[] with(byte[] value, int index, int other) {
    value[index] = (byte) other;
    return value;
  }

  /** Eight partitions have 12.8 MB of hashes in all, which is more than the journal keeps. */
  @Test
  @Tag("large")
  void keepsTrailingDuplicatesWithinABudgetAndTheIdsThroughAClose() throws JMException {
    try (TestConsumer first = consumer()) {
      client.lingers = true;
      for (int partition = 0; partition < 8; partition++) {
        for (int from = 0; from < 200_000; from += 5000) {
          int number = partition;
          first.deliver(
              IntStream.range(from, from + 5000)
                  .mapToObj(offset -> TestConsumer.record("orders", number, offset, "a", "v"))
                  .toList());
          first.commit(partition, 1);
        }
        client.write();
      }
      client.lingers = false;
      assertThat(topic.sizeInBytes()).isBetween(6L << 20, 9L << 20);
    }

    assertThat(consumer().poll("a@orders:7:200000")).isEmpty();
    assertThat(lines(Level.WARN))
        .noneMatch(line -> line.contains("cannot be written") || line.contains("is missing some"));
  }

  @Test
  void forgetsTrailingDuplicatesThatACommitHasPassed() {
    TestConsumer first = consumer();
    first.pollIds(0, 10_000, 0);
    first.commit(10_000);
    first.pollIds(0, 10_000, 10_000);
    first.commit(20_000);
    long before = topic.sizeInBytes();
    first.close();
    consumer().poll("a@20000");
    letPass(ofMinutes(40));
    client.write();

    assertThat(topic.sizeInBytes() - before).isLessThan(2000);
  }
}
