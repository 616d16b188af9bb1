package io.kafkadedup;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.cache.journal.SimulatedTopic.Client;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A row must not stay deleted, however full the cache is, and however late or slow the journal. */
class JournalTombstoneTest extends JournalFixture {
  private static final String SMALL = "dedup.cache.max.ids=1000";

  private void run(Client process, Duration after) {
    letPass(after);
    process.listen();
    process.write();
  }

  private static String fresh(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(i -> "n" + i + "@" + i)
        .collect(Collectors.joining(" "));
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka", "compact", "in_memory"})
  void deliversAnInsertWhoseOwnPollEvictsItsTombstone(String method) {
    TestConsumer one =
        method.equals("kafka")
            ? consumer(SMALL)
            : consumer(
                Map.of(
                    "group.id",
                    group,
                    "dedup.unique.key",
                    "header:id",
                    "dedup.cache.method",
                    method,
                    "dedup.cache.max.ids",
                    "1000"));
    one.poll("k/a@0");
    one.poll("-k@1");
    one.poll(fresh(2, 900));
    one.commit(900);
    assertThat(one.poll("k/a@900 " + fresh(901, 1400)).split(" ", -1)[0]).isEqualTo("k/a@900");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1h", "10h"})
  void keepsNoRestoredIdOfALongerTtlBeyondItsTombstone(String oldTtl) {
    try (TestConsumer old = consumer("dedup.ttl=" + oldTtl)) {
      old.poll("k/a@0");
      old.commit(1);
    }
    letPass(ofSeconds(10));
    TestConsumer next = consumer("dedup.ttl=1h", SMALL);
    next.poll("-k@1");
    letPass(ofSeconds(10));
    next.poll(fresh(2, 5000));
    assertThat(next.poll("k/a@5000")).isEqualTo("k/a@5000");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2000})
  void keepsNoIdBehindAnEntryOfAClockThatWasAhead(int aheadMs) {
    try (TestConsumer ahead =
        new TestConsumer(settings("dedup.ttl=1h"), () -> clock.get() + aheadMs)) {
      ahead.poll("x@0");
      ahead.commit(1);
    }
    letPass(ofSeconds(1));
    try (TestConsumer second = consumer("dedup.ttl=1h")) {
      second.poll("-j@1");
      letPass(ofSeconds(60));
      second.poll("k/a@2");
      second.commit(3);
    }
    letPass(ofSeconds(60));
    TestConsumer third = consumer("dedup.ttl=1h", SMALL);
    third.poll("-k@3");
    letPass(ofSeconds(60));
    third.poll(fresh(4, 5000));
    assertThat(third.poll("k/a@5000")).isEqualTo("k/a@5000");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void keepsNoIdThatLandedAfterItsTombstone(boolean isLate) {
    TestConsumer old = consumer().rebalance();
    Client late = client;
    old.poll("x@0");
    old.commit(1);
    late.slow = isLate;
    old.poll("k/a@1");
    old.commit(2);
    letPass(ofSeconds(1));
    try (TestConsumer next = consumer().rebalance()) {
      next.poll("-k@2");
      letPass(ofSeconds(1));
      next.poll(fresh(3, 600));
      late.land(late.underWay());
      run(client, ofSeconds(1));
      next.poll(fresh(600, 1300));
      next.commit(1300);
    }
    letPass(ofSeconds(1));
    assertThat(consumer(SMALL).poll("k/a@1300")).isEqualTo("k/a@1300");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void honoursATombstoneThatCameBeforeALongerTtlWasKnown(boolean fails) {
    try (TestConsumer old = consumer("dedup.ttl=10h")) {
      old.poll("k/a@0");
      old.commit(1);
    }
    letPass(ofSeconds(1));
    topic.readFailure = fails ? "timeout" : null;
    TestConsumer next = consumer("dedup.ttl=1h");
    next.poll("-k@1");
    next.commit(2);
    topic.readFailure = null;
    run(client, ofSeconds(3));
    next.poll("b@2");
    run(client, ofHours(2));
    assertThat(next.poll("k/a@3")).isEqualTo("k/a@3");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 60_000})
  void honoursATombstoneThatCameBeforeAClockAheadWasKnown(int aheadMs) {
    try (TestConsumer ahead = new TestConsumer(settings(), () -> clock.get() + aheadMs)) {
      ahead.poll("-k@0");
      ahead.poll("k/a@1");
      ahead.commit(2);
    }
    letPass(ofSeconds(1));
    topic.readFailure = "timeout";
    TestConsumer next = consumer();
    next.poll("-k@2");
    next.commit(3);
    topic.readFailure = null;
    run(client, ofSeconds(3));
    assertThat(next.poll("k/a@3")).isEqualTo("k/a@3");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void assumesATombstoneIfAKilledOwnersLateRecordsEndEarly(boolean isLate) {
    TestConsumer old = consumer().rebalance();
    Client late = client;
    late.slow = true;
    old.poll("-j@0 k/a@1");
    old.commit(2);
    int beforeTombstone = late.underWay();
    old.poll("-k@2 " + fresh(3, 100));
    old.commit(100);
    late.land(isLate ? 0 : beforeTombstone);
    letPass(ofSeconds(1));
    TestConsumer next = consumer().rebalance();
    next.poll("c@100");
    late.land(isLate ? beforeTombstone : 0);
    run(client, ofSeconds(1));
    assertThat(next.poll("k/a@101")).isEqualTo("k/a@101");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void assumesATombstoneIfAnOwnerInBetweenHasWrittenNothing(boolean comesBack) {
    TestConsumer one = consumer().rebalance();
    one.poll("-j@0 k/a@1");
    one.commit(2);
    letPass(ofSeconds(1));
    TestConsumer between = consumer().rebalance();
    client.slow = true;
    between.poll("-k@2 " + fresh(3, 100));
    between.commit(100);
    letPass(ofSeconds(1));
    TestConsumer next = comesBack ? one : consumer();
    assertThat(next.rebalance().poll("k/a@100")).isEqualTo("k/a@100");
  }

  /** The simulated writer runs between a poll's two calls, which gives the reader a turn there. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void deliversAnInsertWhoseTombstoneARestoreEvictsDuringItsPoll(boolean isBetween) {
    TestConsumer one = consumer(SMALL).rebalance();
    Client own = client;
    one.poll("k/a@0");
    one.poll("-k@1");
    one.commit(2);
    letPass(ofSeconds(10));
    consumer()
        .poll(
            IntStream.range(0, 2000)
                .mapToObj(i -> "o" + i + "@orders:1:" + i)
                .collect(Collectors.joining(" ")));
    topic.readFailure = "timeout";
    one.poll("b@orders:1:2000");
    topic.readFailure = null;
    letPass(ofSeconds(3));
    own.refusal =
        () -> {
          if (isBetween) {
            own.listen();
          }
          return null;
        };
    assertThat(one.poll("k/a@2")).isEqualTo("k/a@2");
  }
}
