package io.kafkadedup;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the caches that outlast a process add to the contract. */
interface SharedCacheContract extends CacheUnderTest {

  @Test
  default void dropsTrailingDuplicatesAgainLongAfterTheTtl() {
    try (TestConsumer first = consumer()) {
      first.poll("a@0 a@1");
      first.commit(1);
      letPass(ofHours(50));
    }
    try (TestConsumer second = consumer()) {
      assertThat(second.poll("a@1")).isEmpty();
      letPass(ofHours(50));
    }
    assertThat(consumer().poll("a@1 a@2 a@3")).isEqualTo("a@2");
  }

  @Test
  default void keepsTrailingDuplicatesThatCameInManyPollsAfterTheCommit() {
    try (TestConsumer first = consumer()) {
      first.pollIds(0, 1500, 0);
      first.commit(1500);
      assertThat(first.pollIds(0, 1400, 1500)).isZero();
    }
    letPass(ofHours(50));
    assertThat(consumer().pollIds(0, 1500, 1500)).isEqualTo(100);
  }

  @Test
  default void deliversOtherRecordsThatComeAtTheOffsetsOfTrailingDuplicates() {
    try (TestConsumer first = consumer()) {
      first.poll("a@0 a@1 a@2");
      first.commit(1);
    }
    letPass(ofHours(50));
    assertThat(consumer().poll("x@1 a@2")).isEqualTo("x@1 a@2");
  }

  @Test
  default void deliversTrailingDuplicatesWhoseFirstCopyWasNeverCommitted() {
    try (TestConsumer first = consumer()) {
      first.commit(0);
      first.poll("a@0 a@1");
    }
    letPass(ofHours(50));
    assertThat(consumer().poll("a@1")).isEqualTo("a@1");
  }

  @Test
  default void forgetsTrailingDuplicatesOnceTheyAreCommitted() {
    try (TestConsumer first = consumer()) {
      first.poll("a@0 a@1");
      first.commit(1);
      first.commit(2);
    }
    letPass(ofHours(50));
    assertThat(consumer().poll("a@1")).isEqualTo("a@1");
  }

  @Test
  default void dropsCopiesOfUncommittedRecordsInAPartitionThatItKeptThroughARebalance() {
    TestConsumer consumer = consumer("group.protocol=consumer", "enable.auto.commit=false");
    consumer.rebalance(2, false, false);
    consumer.commit(0);
    consumer.poll("a@0 b@1");
    consumer.rebalance(1, true, false);

    assertThat(consumer.poll("a@2 c@3")).isEqualTo("c@3");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  default void takesAnAbortedTransactionForNoSignOfTombstones(boolean closes) {
    TestConsumer first = process();
    first.pollIds(0, 100, 0);
    first.commit(100);
    if (closes) {
      first.close();
    }

    assertThat(process().pollIds(0, 100, 150)).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  default void takesATransactionMarkerForNoSignOfAnotherTombstone(boolean closes) {
    TestConsumer first = process();
    first.poll("k/a@0 -j@2");
    first.commit(3);
    if (closes) {
      first.close();
    }

    assertThat(process().poll("k/a@4")).isEmpty();
  }

  @Test
  default void takesCompactionForNoSignOfTombstonesAfterAClose() {
    try (TestConsumer first = process()) {
      first.poll("k/a@0 -j@1");
      first.commit(2);
    }

    assertThat(process().poll("k/a@500")).isEmpty();
  }

  /** Its last writes may be missing, and this partition is known to have tombstones. */
  @ParameterizedTest
  @CsvSource({"-j@1, 2, k/a@3", "-j@3, 4, k/a@6"})
  default void assumesATombstoneInAGapAfterAnOwnerThatDidNotClose(
      String tombstone, long commit, String copy) {
    TestConsumer killed = process();
    killed.poll("k/a@0 " + tombstone);
    killed.commit(commit);

    assertThat(process().poll(copy)).isEqualTo(copy);
  }

  @Test
  default void countsAnOldOwnersCommitThatIsReportedAfterTheNewOneHasBegun() {
    TestConsumer old = consumer("group.protocol=consumer", "enable.auto.commit=false");
    old.rebalance(1, false, false);
    old.poll("a@0");
    old.commit(1);
    old.poll("b@1");
    TestConsumer next = process();
    next.poll("c@2");
    next.commit(3);
    old.rebalance(0, true, false);
    old.commit(2);

    assertThat(process().poll("a@3 b@4 c@5")).isEmpty();
  }

  /** The other got y alone, because x had left the log, and either handled it or failed on it. */
  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  default void doesNotCountThePositionThatAnotherOwnerLeftForItsOwnRecords(int position) {
    TestConsumer one = process();
    one.poll("z@0");
    one.commit(1);
    one.poll("x@1 y@2");
    TestConsumer other = process();
    other.poll("y@2");
    other.commit(position);
    one.commit(position);
    one.commit(position);

    assertThat(process().poll("x@3")).isEqualTo("x@3");
  }

  @ParameterizedTest
  @ValueSource(ints = {10, -10})
  default void keepsATombstoneAsLongAsTheIdsOfAProcessWithAnotherClock(int hoursAhead) {
    LongSupplier skewed = () -> clock().get() + ofHours(hoursAhead).toMillis();
    try (TestConsumer first = new TestConsumer(settings(), skewed)) {
      first.poll("k/a@0");
      first.commit(1);
    }
    TestConsumer second = process();
    second.poll("-k@1");
    for (int i = 0; i < 6; i++) {
      letPass(ofMinutes(50));
      second.poll("other" + i + "@" + (2 + i));
    }

    assertThat(second.poll("k/a@8")).isEqualTo("k/a@8");
  }

  @Test
  default void deliversTheCopyOfAnUnhandledRecordToAProcessWhoseClockIsFarAhead() {
    TestConsumer first = process();
    first.commit(0);
    first.poll("x@0");
    process().poll("y@1");

    try (TestConsumer ahead =
        new TestConsumer(settings(), () -> clock().get() + ofHours(10).toMillis())) {
      ahead.poll("y@1");
      ahead.commit(2);
      assertThat(ahead.poll("x@2")).isEqualTo("x@2");
    }
  }

  @Test
  default void remembersThatAGroupCommitsForAnotherProcess() {
    try (TestConsumer first = process()) {
      first.poll("z@0");
      first.commit(1);
    }
    letPass(ofHours(50));
    process().poll("x@1");

    assertThat(process().poll("x@2")).isEqualTo("x@2");
  }
}
