package io.kafkadedup;

import static java.time.Duration.ofHours;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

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
    TestConsumer consumer = consumer().rebalance();
    consumer.commit(0);
    consumer.poll("a@0 b@1");
    assertThat(consumer.rebalance().poll("a@2 c@3")).isEqualTo("c@3");
  }
}
