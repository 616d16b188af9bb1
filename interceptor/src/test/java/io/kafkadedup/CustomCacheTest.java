package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.kafkadedup.FakeCache.Storage;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The contract on a user's own cache, and what happens when a cache fails. */
class CustomCacheTest extends ConsumerFixture
    implements DeduplicationContract, TombstoneContract, WindowContract, SharedCacheContract {
  private final Storage storage = new Storage(clock::get);

  @Override
  Map<String, Object> cache() {
    return storage.settings();
  }

  @Test
  void makesOneCallAPollOnceAnEpochHasBegun() {
    TestConsumer consumer = consumer();
    consumer.poll("a@0 b@orders:1:0");
    storage.calls = 0;
    consumer.poll("a@1 c@2 d@orders:1:1 c@orders:1:2");
    assertThat(storage.calls).isOne();
  }

  @Test
  void deliversWhileTheCacheThrowsEvenAnErrorAndRecovers() {
    TestConsumer consumer = consumer();
    consumer.poll("a@0");
    storage.behaviour =
        (s, swaps) -> {
          throw new NoClassDefFoundError();
        };
    assertThat(consumer.poll("a@1")).isEqualTo("a@1");
    consumer.commit(2);
    storage.behaviour = Storage::apply;
    assertThat(consumer.poll("a@2")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void resetsAKeyWhoseTombstoneCameDuringAnOutage(boolean rightAfterARestart) {
    TestConsumer consumer = consumer();
    consumer.poll("k/a@0 j/b@1");
    consumer.commit(2);
    storage.goDown();
    consumer = rightAfterARestart ? consumer() : consumer;
    assertThat(consumer.poll("-k@2")).isEqualTo("-k@2");
    storage.behaviour = Storage::apply;
    assertThat(consumer.poll("j/b@3 k/a@4 k/a@5")).isEqualTo("k/a@4");
  }

  @Test
  void resetsAKeyWhoseTombstoneWentToAConsumerThatNeverReachedTheCacheAgain() {
    try (TestConsumer consumer = consumer()) {
      consumer.poll("k/a@0");
      consumer.commit(1);
      storage.goDown();
      consumer.poll("-k@1");
      consumer.commit(2);
    }
    storage.behaviour = Storage::apply;
    assertThat(consumer().poll("k/a@2 k/a@3")).isEqualTo("k/a@2");
  }

  @Test
  void resetsEveryKeyAfterAnOutageWithMoreTombstonesThanItKeeps() {
    TestConsumer consumer = consumer();
    consumer.poll("k/a@0");
    storage.goDown();
    consumer.poll("-k@1");
    consumer.deliver(
        IntStream.range(2, 60_000)
            .mapToObj(offset -> TestConsumer.record("orders", 0, offset, "key" + offset, null))
            .toList());
    storage.behaviour = Storage::apply;
    assertThat(consumer.poll("k/a@60000 k/a@60001")).isEqualTo("k/a@60000");
  }

  @ParameterizedTest
  @ValueSource(strings = {"deliver", "drop"})
  void losesNothingWhenAClaimIsAppliedAndItsReplyLost(String mode) {
    TestConsumer consumer =
        consumer(
            "dedup.redelivery=" + mode, "dedup.on.cache.error=wait", "dedup.retry.base.wait=1ms");
    consumer.poll("z@0");
    AtomicInteger failures = new AtomicInteger(3);
    storage.behaviour =
        (s, swaps) -> {
          s.apply(swaps);
          if (failures.getAndDecrement() > 0) {
            throw new IllegalStateException();
          }
        };
    assertThat(consumer.poll("a@1 a@2 z@3")).isEqualTo("a@1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"dedup.retry.timeout=50ms", "max.poll.interval.ms=100"})
  void stopsWaitingWhenItsTimeIsOver(String bound) {
    TestConsumer consumer = consumer("dedup.on.cache.error=wait", "dedup.retry.timeout=1d", bound);
    storage.goDown();
    assertThat(CompletableFuture.supplyAsync(() -> consumer.poll("a@0 a@1")))
        .succeedsWithin(Duration.ofMinutes(1))
        .isEqualTo("a@0 a@1");
  }

  @Test
  void waitsWithoutHoldingUpCommitsAndEndsOnAnInterrupt() {
    TestConsumer consumer = consumer("dedup.on.cache.error=wait", "dedup.retry.timeout=1d");
    AtomicInteger tries = new AtomicInteger();
    storage.behaviour =
        (s, swaps) -> {
          throw new IllegalStateException("try " + tries.incrementAndGet());
        };
    CompletableFuture<String> result = new CompletableFuture<>();
    Thread poller =
        new Thread(() -> result.complete(consumer.poll("a@0") + " " + Thread.interrupted()));
    poller.start();
    await().until(() -> tries.get() > 1);

    consumer.commit(0);
    assertThat(result).isNotDone();
    poller.interrupt();

    assertThat(result.join()).isEqualTo("a@0 true");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "x", "something that another program wrote here"})
  void deliversOnAnUnreadableValueAndRepairsIt(String garbage) {
    TestConsumer consumer = consumer("dedup.redelivery=drop_committed");
    consumer.poll("a@0");
    storage.overwriteAll(garbage.getBytes(UTF_8));
    assertThat(consumer.poll("a@1 a@2")).isEqualTo("a@1");
    consumer.commit(3);
    assertThat(consumer("dedup.redelivery=drop_committed").poll("a@1 a@2")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"dedup.ttl=1h", "dedup.namespace=named"})
  void deliversCopiesOfUnhandledRecordsAfterTheCacheHasEvictedTheirCheckpoint(String setting) {
    process(setting).poll("x@0");
    storage.remove(key -> key.contains(":progress:"));
    letPass(ofSeconds(1));

    assertThat(process(setting).poll("x@1")).isEqualTo("x@1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void assumesTombstonesWhenItComesBackToALostCheckpoint(boolean anotherHasBegunAnew) {
    TestConsumer one = process();
    one.poll("k/a@0");
    one.commit(1);
    process().poll("-k@1");
    storage.remove(key -> key.contains(":progress:"));
    letPass(ofSeconds(1));
    if (anotherHasBegunAnew) {
      process().poll("j/b@2");
    }

    assertThat(one.rebalance().poll("k/a@3")).isEqualTo("k/a@3");
  }

  @Test
  void assumesATombstoneThatTheLastOwnerAnnouncedAndNeverStored() {
    TestConsumer killed = process();
    killed.poll("k/a@0");
    killed.commit(1);
    storage.behaviour =
        (s, swaps) -> {
          s.apply(swaps);
          s.goDown();
        };
    killed.poll("-k@1");
    storage.behaviour = Storage::apply;

    assertThat(process().poll("k/a@2")).isEqualTo("k/a@2");
  }

  @Test
  void deletesTrailingDuplicatesOnceACommitHasPassedThem() {
    try (TestConsumer first = consumer()) {
      first.pollIds(0, 20_000, 0);
      first.commit(20_000);
      first.pollIds(0, 20_000, 20_000);
    }
    assertThat(storage.keys()).filteredOn(key -> key.contains(":tail:")).hasSize(79);
    TestConsumer next = consumer();
    next.poll("new@40000");
    next.commit(40_001);

    assertThat(storage.keys()).noneMatch(key -> key.contains(":tail:"));
  }

  @Test
  void keepsItsCheckpointSmallThroughAnyNumberOfSeeks() {
    TestConsumer consumer = consumer();
    for (int id = 0; id < 2000; id += 2) {
      consumer.pollIds(id, id + 2, id);
      consumer.commit(id + 1);
      consumer.pollIds(id + 1, id + 2, id + 1);
    }

    assertThat(storage.dump().lines()).allMatch(line -> line.length() < 600);
  }

  @Test
  void letsEverythingExpireOnceTheLongerTtlOfAnEarlierProcessIsOver() {
    consumer("dedup.ttl=24h").poll("a@0");
    TestConsumer shorter = consumer("dedup.ttl=1h");
    shorter.poll("b@1");
    letPass(ofHours(24));
    shorter.poll("-k@2");
    letPass(ofHours(2));

    assertThat(storage.keys()).isEmpty();
  }

  @Test
  void dropsCopiesInBothGroupsOfANamespaceThatReadSideBySide() {
    TestConsumer older = consumer("dedup.namespace=both");
    older.poll("z@0");
    letPass(ofSeconds(1));
    TestConsumer newer = consumer("dedup.namespace=both", "group.id=newer");
    older.poll("a@1");
    newer.poll("z@0 a@1 b@2");
    older.poll("b@2");

    assertThat(older.poll("a@3 b@4 z@5") + newer.poll("a@3 b@4 z@5")).isEmpty();
  }

  @Test
  void doesNotBringBackAnOldOwnersVersionOfAnEvictedCheckpoint() {
    TestConsumer old = process();
    old.poll("-k@0 k/a@1");
    old.commit(2);
    old.rebalance();
    process().poll("-k@2");
    storage.remove(key -> key.contains(":progress:"));
    old.close();
    letPass(ofSeconds(1));

    assertThat(process().poll("k/a@3")).isEqualTo("k/a@3");
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, -1000})
  void trustsNoArchivedEpochOfAnEvictedCheckpoint(int clockStepMs) {
    TestConsumer one = process();
    one.poll("z@0");
    one.commit(1);
    letPass(ofMillis(500));
    TestConsumer other = process();
    other.poll("k/a@1 -k@2");
    other.commit(3);
    IntStream.range(0, 6).forEach(attempt -> other.poll("b@3"));
    storage.remove(key -> key.contains(":progress:"));
    clock.addAndGet(clockStepMs);

    assertThat(one.rebalance().poll("k/a@4")).isEqualTo("k/a@4");
  }

  @Test
  void findsAResetFromBeforeItsCheckpointWasEvicted() {
    process().poll("k/a@0 -k@orders:1:0");
    storage.remove(key -> key.contains(":progress:"));
    letPass(ofSeconds(1));

    assertThat(process().poll("k/a@orders:1:1")).isNotEmpty();
  }

  /** The seek back is a rewind, in which v1's copy passes. The id of v2 has expired by then. */
  @Test
  void deliversATrailingDuplicateAgainAfterARecordBeforeItHasPassed() {
    TestConsumer first = consumer("dedup.ttl=100s");
    first.poll("k/v2@0");
    letPass(ofSeconds(60));
    first.poll("k/v1@9");
    first.commit(10);
    first.poll("k/v1@10 k/v2@11");
    first.commit(11);
    first.poll("k/v1@12");
    letPass(ofSeconds(50));

    assertThat(first.poll("k/v1@10 k/v2@11 c@12 c@13")).isEqualTo("k/v1@10 k/v2@11 c@12");
  }
}
