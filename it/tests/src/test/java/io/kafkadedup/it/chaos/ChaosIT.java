package io.kafkadedup.it.chaos;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.kafkadedup.it.redis.Fleet;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.RedisServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Three consumers work through a million records, while they and what they rely on keep failing.
 */
@Tag("full")
class ChaosIT {
  private static final int RECORDS = 1_000_000;
  private static final int IDS = RECORDS / 10 * 9;
  private static final int PARTITIONS = 6;
  private static final int FARTHEST_COPY = 20_000;
  private static final int POLL = 2000;

  private final Random random = new Random(1);
  private Broker broker = Broker.shared();
  private String topic = broker.newTopic(PARTITIONS);
  private final int[] idOf = new int[RECORDS];
  private final List<Jvm> members = new ArrayList<>();

  @AutoClose private Fleet fleet = new Fleet(topic);
  private String cache;
  private boolean keyed;
  private int sessionTimeoutMs = 3000;

  @Test
  void losesNoIdOnRedisThatRestarts() {
    try (RedisServer redis = new RedisServer("appendonly yes")) {
      fleet.close();
      fleet = new Fleet(topic, redis.uri());
      cache = "dedup.redis.timeout=1s";
      long passed =
          run(15, this::kill, this::replace, this::kill, () -> restart(redis), this::failAWhile);
      assertThat(passed).as("copies that passed a check").isLessThan((RECORDS - IDS) / 100);
      assertThat(redis.info("db0")).matches("keys=(\\d+),expires=\\1,.*");
    }
  }

  /** A copy is in any partition, so about two in three go to another process than their first. */
  @ParameterizedTest
  @ValueSource(strings = {"in_memory", "compact"})
  void losesNoIdOnLocalCaches(String method) {
    cache = "dedup.cache.method=" + method;
    long passed = run(8, this::failAWhile, this::kill, this::failAWhile, this::replace);
    assertThat(passed).as("copies that passed").isLessThan((RECORDS - IDS) * 9L / 10);
  }

  @Test
  void letsNoCopyPassOnAJournalThroughOrderlyRestartsAndRebalances() {
    useJournal();
    assertThat(run(8, this::replace, this::failAWhile)).as("copies that passed").isZero();
    assertThat(fleet.handledAfterACheck().count()).isEqualTo(fleet.handledCount());
  }

  @Test
  void letsOnlyCopiesOfTheLastMomentsPassOnAJournalAfterKills() {
    useJournal();
    int kills = 5;
    assertThat(run(kills, this::kill))
        .as("copies that passed, against those of one poll for each kill")
        .isLessThanOrEqualTo(kills * POLL / 10);
  }

  /** The members' sessions outlast a restart, so partitions change hands only in good order. */
  @Test
  void letsNoCopyPassOnAJournalThroughOrderlyHandOversBetweenBrokerRestarts() {
    try (Broker own = new Broker()) {
      useJournalOn(own);
      sessionTimeoutMs = 60_000;
      assertThat(run(4, this::restartBroker, this::replace)).as("copies that passed").isZero();
      assertThat(fleet.handledAfterACheck().count()).isEqualTo(fleet.handledCount());
    }
  }

  /**
   * A few copies may pass. A kill loses the member's last write. And a restart outlasts the
   * members' sessions, so a partition may move while its old owner's last write still waits for the
   * broker.
   */
  @Test
  void losesNoIdOnAJournalWhoseBrokerRestarts() {
    try (Broker own = new Broker()) {
      useJournalOn(own);
      long passed = run(6, this::restartBroker, this::kill, this::replace);
      assertThat(passed).as("copies that passed a check").isLessThan((RECORDS - IDS) / 50);
    }
  }

  private void useJournalOn(Broker own) {
    broker = own;
    topic = own.newTopic(PARTITIONS);
    useJournal();
  }

  private void useJournal() {
    fleet.close();
    fleet = new Fleet(broker, topic);
    fleet.logReasons();
    cache = "dedup.cache.method=kafka";
    keyed = true;
  }

  private void restartBroker() {
    broker.stop();
    broker.start();
  }

  /** Goes through the faults in turn, and returns how many copies passed a check. */
  private long run(int count, Runnable... faults) {
    send();
    IntStream.range(0, 3).forEach(i -> members.add(join()));
    for (int fault = 0; fault < count; fault++) {
      awaitHandled((fault + 1L) * IDS / (count + 2));
      assertThat(committed()).as("faults come in mid-stream").isLessThan(RECORDS);
      faults[fault % faults.length].run();
    }
    waitFor(() -> committed() == RECORDS);

    long records = fleet.handled().distinct().count();
    long ids = ids(fleet.handled());
    long passed = fleet.handledAfterACheck().distinct().count() - ids(fleet.handledAfterACheck());
    System.out.printf(
        "%s: Lost: %d ids. Read again: %d. Unchecked: %d. Copies passed: %d, of which checked: %d%n",
        cache,
        IDS - ids,
        fleet.handledCount() - records,
        fleet.handledCount() - fleet.handledAfterACheck().count(),
        records - ids,
        passed);
    printReasons();
    assertThat(ids).isEqualTo(IDS);
    return passed;
  }

  /** A copy that is not counted here found no first copy, because its id was not in the cache. */
  private void printReasons() {
    String because = "is delivered because ";
    fleet
        .logLines()
        .filter(line -> line.contains(because))
        .collect(groupingBy(line -> line.substring(line.indexOf(because)), counting()))
        .forEach((reason, copies) -> System.out.println(copies + " times, a copy " + reason));
  }

  /** Every tenth record copies a recent one: in any partition, unless the key decides that. */
  private void send() {
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    for (int n = 0; n < RECORDS; n++) {
      idOf[n] = n % 10 == 9 ? idOf[n - 1 - random.nextInt(Math.min(n, FARTHEST_COPY))] : n;
      Integer partition = keyed ? null : random.nextInt(PARTITIONS);
      records.add(new ProducerRecord<>(topic, partition, "id-" + idOf[n], "" + n));
      if (records.size() == RECORDS / 10) {
        broker.send(records);
        records.clear();
      }
    }
  }

  private Jvm join() {
    return fleet.start(
        "session.timeout.ms=" + sessionTimeoutMs,
        "heartbeat.interval.ms=300",
        "max.poll.records=" + POLL,
        "app.pause.ms=200",
        cache);
  }

  private Jvm removeMember() {
    Jvm member = members.remove(random.nextInt(members.size()));
    assertThat(member.isAlive()).as(member.output()).isTrue();
    return member;
  }

  private void kill() {
    removeMember().kill();
    members.add(join());
  }

  private void replace() {
    Jvm member = removeMember();
    Fleet.signal(member);
    Fleet.awaitSuccess(member);
    members.add(join());
  }

  /** Every member fails and seeks back, and meanwhile the partitions change hands. */
  private void failAWhile() {
    fleet.setApplicationDown(true);
    replace();
    members.get(members.size() - 1).awaitOutput("failed in");
    fleet.setApplicationDown(false);
  }

  /** It stays down until the fleet has worked without it. */
  private void restart(RedisServer redis) {
    redis.stop();
    awaitHandled(fleet.handledCount() + 3000);
    redis.start();
  }

  private long ids(IntStream records) {
    return records.map(number -> idOf[number]).distinct().count();
  }

  private long committed() {
    return IntStream.range(0, PARTITIONS)
        .mapToLong(partition -> Math.max(0, broker.committed(fleet.group, topic, partition)))
        .sum();
  }

  private void awaitHandled(long count) {
    waitFor(() -> fleet.handledCount() >= count);
  }

  private static void waitFor(Callable<Boolean> condition) {
    await().atMost(Duration.ofMinutes(2)).pollInterval(Duration.ofMillis(30)).until(condition);
  }
}
