package io.kafkadedup.it.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Consumers in processes of their own, on a real broker and one Redis. */
class FleetIT {
  private final Broker broker = Broker.shared();
  private final String topic = broker.newTopic(3);

  @AutoClose private final RedisServer redis = new RedisServer();
  @AutoClose private final Fleet fleet = new Fleet(topic, redis.uri());

  /** The table in docs/redis.md. */
  @ParameterizedTest
  @CsvSource({"deliver, 495, 0", "drop_committed, 495, 0", "drop_processed, 45, 0", "drop, 0, 45"})
  void repeatsOrLosesWhatItsRedeliverySaysAfterASigkill(String mode, int repeated, int lost) {
    IntUnaryOperator id = number -> number % 10 == 9 ? number - 5 : number;
    send(5000, number -> 0, id);
    String settings = "app.partition=0 max.poll.records=100 app.commit.polls=10 dedup.redelivery=";

    Jvm doomed = fleet.start((settings + mode + " app.hang.at=2550").split(" ", -1));
    doomed.awaitOutput("hanging");
    doomed.kill();
    assertThat(broker.committed(fleet.group, topic, 0)).isEqualTo(2000);
    Fleet.awaitSuccess(fleet.start((settings + mode).split(" ", -1)));

    long distinct = fleet.handled().map(id).distinct().count();
    assertThat(fleet.handledCount() - distinct).as("repeated").isEqualTo(repeated);
    assertThat(4500 - distinct).as("lost").isEqualTo(lost);
    assertThat(fleet.handled().filter(number -> number % 10 == 9)).as("copies").isEmpty();
  }

  @Test
  void agreesOnOneFirstCopyAmongProcessesThatRace() {
    int ids = 10_000;
    send(3 * ids, number -> number % 3, number -> number / 3);
    List<Jvm> members =
        IntStream.range(0, 3)
            .mapToObj(p -> fleet.prepare("app.partition=" + p, "max.poll.records=50"))
            .toList();
    members.forEach(member -> member.awaitOutput("ready"));

    members.forEach(Fleet::signal);
    members.forEach(Fleet::awaitSuccess);

    assertThat(fleet.handled().map(number -> number / 3).sorted().toArray())
        .isEqualTo(IntStream.range(0, ids).toArray());
  }

  @Test
  void leavesNoKeyWithoutAnExpiryAndLosesNothingWhenKilledAmidItsClaims() {
    int ids = 30_000;
    send(ids, number -> 0, number -> number);
    Jvm doomed = fleet.start("app.partition=0", "max.poll.records=" + ids, "app.hang.at=0");
    await()
        .atMost(Duration.ofMinutes(3))
        .pollInterval(Duration.ofMillis(2))
        .until(() -> !redis.call("DBSIZE").equals("0"));

    doomed.kill();

    assertThat(redis.info("db0")).matches("keys=(\\d+),expires=\\1,.*");
    Fleet.awaitSuccess(fleet.start("app.partition=0"));
    assertThat(fleet.handled().toArray()).isEqualTo(IntStream.range(0, ids).toArray());
  }

  @Test
  void runsWithAWrongPasswordAndSaysSoOnOneLineWithoutIt() {
    send(1000, number -> 0, number -> 0);
    String uri = redis.uri().replace(RedisServer.PASSWORD, "hunter2");

    Jvm member = fleet.start("app.partition=0", "max.poll.records=50", "dedup.redis.uri=" + uri);

    Fleet.awaitSuccess(member);
    assertThat(fleet.handledCount()).isEqualTo(1000);
    assertThat(fleet.handledAfterACheck()).isEmpty();
    assertThat(member.output())
        .containsOnlyOnce("refused the user or password")
        .doesNotContain("hunter2", "io.kafkadedup.shaded");
  }

  private void send(int count, IntUnaryOperator partition, IntUnaryOperator id) {
    broker.send(
        IntStream.range(0, count)
            .mapToObj(
                n ->
                    new ProducerRecord<>(
                        topic, partition.applyAsInt(n), "id-" + id.applyAsInt(n), "" + n))
            .toList());
  }
}
