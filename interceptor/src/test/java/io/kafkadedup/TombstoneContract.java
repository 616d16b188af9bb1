package io.kafkadedup;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How a tombstone lets earlier ids of its key through again, on any cache. */
interface TombstoneContract extends CacheUnderTest {
  String RESENT = "k/insert@0 k/delete@1 -k@2 k/again@3 k/delete@4 -k@5 k/again@6 k/again@7";
  String DELIVERED = RESENT.replace(" k/again@7", "");

  @Test
  default void deliversTombstones() {
    assertThat(consumer("dedup.unique.key=record:key").poll("k@0 -k@1 -k@2"))
        .isEqualTo("k@0 -k@1 -k@2");
  }

  @Test
  default void deliversTheInsertAfterATombstoneThatWasSentAgain() {
    assertThat(consumer().poll(RESENT)).isEqualTo(DELIVERED);
  }

  @Test
  default void doesSoWhenEachRecordHasAPollOfItsOwn() {
    TestConsumer consumer = consumer();
    assertThat(
            Stream.of(RESENT.split(" ", -1))
                .map(consumer::poll)
                .filter(delivered -> !delivered.isEmpty())
                .collect(Collectors.joining(" ")))
        .isEqualTo(DELIVERED);
  }

  @Test
  default void resetsOnlyTheTombstonesKeyAndOnlyFromItsOffsetOn() {
    TestConsumer consumer = consumer();
    consumer.poll("k/a@0 j/b@1");
    assertThat(consumer.poll("k/a@2 -k@3 j/b@4 k/a@5 k/a@6")).isEqualTo("-k@3 k/a@5");
    assertThat(consumer.poll("j/b@7 k/a@8")).isEmpty();
  }

  @Test
  default void resetsAKeyOnlyInTheTombstonesPartitionWhereverTheFirstCopyIs() {
    TestConsumer consumer = consumer();
    consumer.poll("k/a@orders:1:0");
    assertThat(consumer.poll("-k@0 k/a@orders:1:1")).isEqualTo("-k@0");
    assertThat(consumer.poll("k/a@1 k/a@2")).isEqualTo("k/a@1");
  }

  @Test
  default void remembersATombstoneForTheNextConsumer() {
    try (TestConsumer first = consumer()) {
      first.poll("k/a@0 j/b@1 -k@2");
      first.commit(3);
    }
    assertThat(consumer().poll("j/b@3 k/a@4 k/a@5")).isEqualTo("k/a@4");
  }

  @ParameterizedTest
  @ValueSource(strings = {"drop_committed", "drop_processed", "drop"})
  default void bringsARowBackThatAReplayedTombstoneHasDeleted(String mode) {
    TestConsumer consumer = consumer("dedup.redelivery=" + mode);
    consumer.poll("-k@0 k/a@1 j/b@2");
    consumer.commit(3);
    assertThat(consumer.poll("-k@0 k/a@1 j/b@2 k/a@3")).isEqualTo("-k@0 k/a@1");
  }

  @Test
  default void takesATombstoneWithoutAKeyForNoDelete() {
    var records =
        List.of(
            TestConsumer.record("orders", 0, 0, "a", "value"),
            new ConsumerRecord<String, String>("orders", 0, 1, null, null),
            TestConsumer.record("orders", 0, 2, "a", "value"));
    assertThat(consumer().deliver(records)).isEqualTo(records.subList(0, 2));
  }

  @Test
  default void leavesARowAtItsLastValueWhenTheCopyOfAnOlderOnePasses() {
    TestConsumer consumer = consumer();
    consumer.commit(0);
    consumer.poll("k/v1@0 k/v2@1 j/b@2");
    consumer.poll("k/v2@1 j/b@2");

    assertThat(consumer.poll("k/v1@3 j/b@4 k/v2@5 k/v2@6")).isEqualTo("k/v1@3 k/v2@5");
  }

  @Test
  default void remembersACopyThatPassedForTheNextConsumer() {
    TestConsumer consumer = consumer();
    consumer.commit(0);
    consumer.poll("k/v1@0 k/v2@1");
    consumer.poll("k/v2@1 k/v1@2");
    consumer.commit(3);

    assertThat(consumer().poll("k/v2@3 k/v2@4")).isEqualTo("k/v2@3");
  }

  @Test
  default void keepsTheResetOfACopyThatIsRedeliveredUntilTheTtlIsOver() {
    TestConsumer consumer = consumer("dedup.ttl=100s");
    consumer.commit(0);
    consumer.poll("k/v1@0 j/b@1");
    consumer.poll("j/b@1 k/v2@2 k/v1@3");
    letPass(ofSeconds(60));
    consumer.poll("k/v2@2");
    consumer.poll("k/v1@3");
    letPass(ofSeconds(60));

    assertThat(consumer.poll("k/v2@4")).isEqualTo("k/v2@4");
  }

  @Test
  default void deliversACommittedValueAgainAfterAnOlderCopyHasPassed() {
    TestConsumer consumer = consumer("dedup.redelivery=drop_committed");
    consumer.poll("k/v2@1 j/b@2 k/v1@3");
    consumer.commit(4);

    assertThat(consumer.poll("k/v1@0 k/v2@1 j/b@2")).isEqualTo("k/v1@0 k/v2@1");
  }

  @Test
  default void keepsATombstoneAsLongAsTheIdsOfAnEarlierLongerTtl() {
    try (TestConsumer first = consumer("dedup.ttl=24h")) {
      first.poll("k/a@0");
      first.commit(1);
    }
    try (TestConsumer second = consumer("dedup.ttl=1h")) {
      second.poll("-k@1");
      second.commit(2);
    }
    letPass(ofHours(23));

    assertThat(consumer("dedup.ttl=1h").poll("k/a@2")).isEqualTo("k/a@2");
  }

  @Test
  default void deliversTheCopyOfAnUnhandledRecordOfAnEarlierLongerTtl() {
    consumer("dedup.ttl=24h").commit(0);
    consumer("dedup.ttl=24h").poll("x@0");
    TestConsumer shorter = consumer("dedup.ttl=1h");
    for (int hour = 1; hour < 5; hour++) {
      shorter.poll("other" + hour + "@" + hour);
      shorter.commit(hour + 1);
      letPass(ofHours(1));
    }

    assertThat(consumer("dedup.ttl=1h").poll("x@5")).isEqualTo("x@5");
  }

  @Test
  default void resetsAKeyAgainForACopyThatIsRedeliveredAfterAnotherHasPassed() {
    TestConsumer consumer = consumer();
    consumer.commit(0);
    consumer.poll("k/v0@0 k/v1@1 j/b@2");
    consumer.poll("j/b@2 k/v2@4 k/v1@5");
    consumer.poll("k/v0@3 k/v2@4 k/v1@5");

    assertThat(consumer.poll("k/v2@6")).isEqualTo("k/v2@6");
  }

  @Test
  default void doesNotResetAKeyAgainWhenTheSameRecordsAreReadAgain() {
    TestConsumer consumer = consumer();
    consumer.commit(0);
    consumer.poll("k/v1@0 j/b@1");
    consumer.poll("j/b@1 k/v1@2 k/v2@3");

    assertThat(consumer.poll("k/v1@2 k/v2@3 k/v1@4")).isEqualTo("k/v1@2 k/v2@3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"drop_committed", "drop"})
  default void bringsARowBackThatAnEarlierPollsTombstoneHasDeleted(String mode) {
    TestConsumer consumer = consumer("dedup.redelivery=" + mode);
    consumer.poll("-k@0");
    consumer.poll("k/a@1");
    consumer.commit(2);

    assertThat(consumer.poll("k/a@1")).isEqualTo("k/a@1");
  }

  @Test
  default void keepsAKeysLatestTombstone() {
    TestConsumer consumer = consumer();
    consumer.poll("-k@0 k/a@1");
    consumer.poll("-k@2");

    assertThat(consumer.poll("k/a@3")).isEqualTo("k/a@3");
  }
}
