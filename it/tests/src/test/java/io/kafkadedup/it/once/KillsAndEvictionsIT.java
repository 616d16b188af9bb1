package io.kafkadedup.it.once;

import static io.kafkadedup.it.consumer.Orders.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.consumer.Orders;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two Spring applications share Redis, while they are killed and evicted in mid-batch. */
class KillsAndEvictionsIT {
  private static final int KILLS = Boolean.getBoolean("dedup.full") ? 50 : 2;
  private static final int PARTITIONS = 4;
  private static final int IDS_PER_ROUND = 150;

  private final Broker broker = Broker.shared();
  private final Orders orders =
      new Orders(broker, broker.newTopic(PARTITIONS), Broker.unique("group"));
  private final Random random = new Random(25);
  private final List<String> ids = new ArrayList<>();
  private final long[] endOffsets = new long[PARTITIONS];
  private final Jvm[] processes = new Jvm[2];
  private final String[] names = new String[2];

  @AutoClose final RedisServer redis = new RedisServer();
  @TempDir Path directory;
  private Path ledger;

  @AfterEach
  void stop() {
    for (Jvm process : processes) {
      if (process != null) {
        process.close();
      }
    }
  }

  @Test
  void noIdIsLostOrRunByTwoAtOnceAndOnlyThoseInHandAreRepeated() throws IOException {
    ledger = Files.createFile(directory.resolve("ledger"));
    start(0, "first");
    start(1, "second");
    long evictions = 0;
    for (int kill = 0; kill < KILLS; kill++) {
      sendRound(kill);
      String slow = "slow" + kill;
      until(
          () ->
              Files.readAllLines(ledger).stream().anyMatch(line -> line.matches("end .* " + slow)));
      sendOrders(kill + "b");
      // Kill whoever has just been seen at work, so that it is in the middle of a batch.
      int seen = Files.readAllLines(ledger).size() + 2 + random.nextInt(IDS_PER_ROUND / 2);
      until(() -> Files.readAllLines(ledger).size() > seen);
      List<String> lines = Files.readAllLines(ledger);
      int victim = lines.get(lines.size() - 1).contains(" " + names[0] + " ") ? 0 : 1;
      processes[victim].kill();
      LedgerApp.append(ledger, "killed " + names[victim] + " -");
      evictions += evictionsOf(processes[victim]);
      start(victim, "process" + kill);
    }
    until(
        () ->
            IntStream.range(0, PARTITIONS)
                .allMatch(p -> broker.committed(orders.group, orders.topic, p) == endOffsets[p]));

    evictions += evictionsOf(processes[0]) + evictionsOf(processes[1]);
    assertThat(evictions).isGreaterThanOrEqualTo(KILLS);
    System.out.printf(
        "%d ids, %d kills, %d evictions, %d repeated%n",
        ids.size(), KILLS, evictions, checkLedger());
  }

  private static long evictionsOf(Jvm process) {
    return process
        .output()
        .lines()
        .filter(line -> line.contains("poll timeout has expired"))
        .count();
  }

  /** Returns how many ids ran to their end again. */
  private int checkLedger() throws IOException {
    Map<String, String> runningIn = new HashMap<>();
    Map<String, String> lastOf = new HashMap<>();
    Set<String> mayRepeat = new HashSet<>();
    Set<String> ended = new HashSet<>();
    int repeated = 0;
    for (String line : Files.readAllLines(ledger)) {
      String[] words = line.split(" ", -1);
      String process = words[1];
      String id = words[2];
      switch (words[0]) {
        case "begin" -> {
          assertThat(runningIn.put(id, process)).as("who else runs %s", id).isNull();
          assertThat(!ended.contains(id) || mayRepeat.remove(id)).as("%s may run", line).isTrue();
          lastOf.put(process, id);
        }
        case "end" -> {
          runningIn.remove(id);
          repeated += ended.add(id) ? 0 : 1;
        }
        default -> {
          runningIn.values().remove(process);
          mayRepeat.add(lastOf.get(process));
        }
      }
    }
    assertThat(ended).containsExactlyInAnyOrderElementsOf(ids);
    return repeated;
  }

  private void sendRound(int round) {
    ids.add("slow" + round);
    send(List.of("slow" + round, "slow" + round));
    sendOrders(round + "a");
  }

  /** New ids, and a copy of an earlier one for every third. Each goes to any partition. */
  private void sendOrders(String prefix) {
    List<String> sent = new ArrayList<>();
    for (int i = 0; i < IDS_PER_ROUND; i++) {
      ids.add(prefix + i);
      sent.add(prefix + i);
      if (i % 3 == 0) {
        sent.add(ids.get(ids.size() - 1 - random.nextInt(Math.min(ids.size(), 300))));
      }
    }
    send(sent);
  }

  private void send(List<String> sent) {
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    for (String id : sent) {
      int partition = random.nextInt(PARTITIONS);
      endOffsets[partition]++;
      records.add(orders.order(partition, id));
    }
    broker.send(records);
  }

  private void start(int slot, String name) {
    Map<String, Object> settings =
        orders.settings(
            "dedup.once=true",
            "dedup.once.lease=2s",
            "dedup.cache.method=redis",
            "dedup.redis.uri=" + redis.uri(),
            "dedup.redis.timeout=1m",
            "max.poll.interval.ms=1000",
            "session.timeout.ms=1500",
            "heartbeat.interval.ms=100");
    settings.remove("enable.auto.commit");
    List<String> command =
        new ArrayList<>(
            List.of(
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
                "-Dorg.slf4j.simpleLogger.log.org.apache.kafka=warn",
                "-cp",
                System.getProperty("java.class.path"),
                LedgerApp.class.getName(),
                ledger.toString(),
                name,
                orders.topic));
    settings.forEach(
        (key, value) ->
            command.add(key + "=" + (value instanceof Class<?> type ? type.getName() : value)));
    names[slot] = name;
    processes[slot] = new Jvm(command);
  }
}
