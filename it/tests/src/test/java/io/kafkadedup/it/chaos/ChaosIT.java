package io.kafkadedup.it.chaos;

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

/** Three consumers work through a million records, while they and their Redis keep dying. */
@Tag("full")
class ChaosIT {
  private static final int RECORDS = 1_000_000;
  private static final int IDS = RECORDS / 10 * 9;
  private static final int PARTITIONS = 6;
  private static final int FARTHEST_COPY = 20_000;
  private static final int FAULTS = 20;

  private final Random random = new Random(1);
  private final Broker broker = Broker.shared();
  private final String topic = broker.newTopic(PARTITIONS);
  private final int[] idOf = new int[RECORDS];
  private final List<Jvm> members = new ArrayList<>();

  @AutoClose private final RedisServer redis = new RedisServer("appendonly yes");
  @AutoClose private final Fleet fleet = new Fleet(topic, redis.uri());

  @Test
  void losesNoIdToKillsRebalancesAndRedisRestarts() {
    send();
    IntStream.range(0, 3).forEach(i -> members.add(join()));

    for (int fault = 0; fault < FAULTS; fault++) {
      awaitHandled((fault + 1L) * IDS / (FAULTS + 2));
      assertThat(committed()).as("faults come in mid-stream").isLessThan(RECORDS);
      switch (fault % 4) {
        case 0, 2 -> replaceMember(true);
        case 1 -> replaceMember(false);
        default -> restartRedis();
      }
    }
    waitFor(() -> committed() == RECORDS);

    long records = fleet.handled().distinct().count();
    long ids = ids(fleet.handled());
    long takeOvers =
        fleet.handledAfterACheck().distinct().count() - ids(fleet.handledAfterACheck());
    System.out.printf(
        "Lost: %d ids. Read again: %d. Unchecked: %d. Copies passed: %d, of which checked: %d%n",
        IDS - ids,
        fleet.handledCount() - records,
        fleet.handledCount() - fleet.handledAfterACheck().count(),
        records - ids,
        takeOvers);
    assertThat(ids).isEqualTo(IDS);
    assertThat(takeOvers).as("copies that passed a check").isLessThan((RECORDS - IDS) / 100);
    assertThat(redis.info("db0")).matches("keys=(\\d+),expires=\\1,.*");
  }

  /** Every tenth record copies a recent one, in any partition. */
  private void send() {
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    for (int n = 0; n < RECORDS; n++) {
      idOf[n] = n % 10 == 9 ? idOf[n - 1 - random.nextInt(Math.min(n, FARTHEST_COPY))] : n;
      records.add(new ProducerRecord<>(topic, random.nextInt(PARTITIONS), "id-" + idOf[n], "" + n));
      if (records.size() == RECORDS / 10) {
        broker.send(records);
        records.clear();
      }
    }
  }

  private Jvm join() {
    return fleet.start(
        "session.timeout.ms=3000",
        "heartbeat.interval.ms=300",
        "dedup.redis.timeout=1s",
        "app.pause.ms=100");
  }

  private void replaceMember(boolean kills) {
    Jvm member = members.remove(random.nextInt(members.size()));
    assertThat(member.isAlive()).as(member.output()).isTrue();
    if (kills) {
      member.kill();
    } else {
      Fleet.signal(member);
      Fleet.awaitSuccess(member);
    }
    members.add(join());
  }

  /** It stays down until the fleet has worked without it. */
  private void restartRedis() {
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
