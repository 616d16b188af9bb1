package io.kafkadedup;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.FakeCache.Storage;
import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.spi.Swap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which calls the rule makes to a shared cache, and what follows when one of them fails. */
class StoreCallsTest extends ConsumerFixture {
  private final Storage storage = new Storage(clock::get);

  /** The number of swaps in each call. */
  private final List<Integer> calls = new ArrayList<>();

  @Override
  Map<String, Object> cache() {
    return storage.settings();
  }

  @Test
  void makesNoCallOrSwapThatItDoesNotNeed() {
    TestConsumer consumer = process();

    assertThat(callsOf(() -> consumer.commit(0))).isEmpty();
    assertThat(callsOf(() -> consumer.poll("a@0 b@1"))).containsExactly(1, 1, 3);
    assertThat(callsOf(() -> consumer.commit(2))).containsExactly(1);
    assertThat(callsOf(() -> consumer.commit(2))).isEmpty();
    assertThat(callsOf(() -> consumer.poll("a@2 c@3"))).containsExactly(3);
    assertThat(callsOf(() -> consumer.commit(3))).containsExactly(1);
    assertThat(callsOf(() -> consumer.poll("c@3"))).containsExactly(1, 1, 2, 1);
    assertThat(callsOf(() -> consumer.poll("a@4 d@5"))).containsExactly(3);
    assertThat(callsOf(() -> consumer.rebalance().commit(6))).isEmpty();
    assertThat(callsOf(consumer::close)).isEmpty();
  }

  @Test
  void looksUpAKeyOnlyIfAResetMayFollowItsFirstCopy() {
    TestConsumer consumer = process();
    consumer.commit(0);
    consumer.poll("a@0");

    assertThat(callsOf(() -> consumer.poll("-k@1 b@2"))).containsExactly(2, 1);
    assertThat(callsOf(() -> consumer.poll("b@3 c@4"))).containsExactly(3);
    assertThat(callsOf(() -> consumer.poll("a@5 d@6"))).containsExactly(3, 2);
    assertThat(callsOf(() -> consumer.poll("d@6"))).containsExactly(1, 1, 2, 1);
    letPass(ofHours(2));
    assertThat(callsOf(() -> consumer.poll("e@7"))).containsExactly(2);
    assertThat(callsOf(consumer::close)).containsExactly(1);
  }

  @Test
  void looksForAReplacedFirstCopyOnlyAtOffsetsThatWereReadBefore() {
    TestConsumer consumer = process("dedup.window=10s");
    consumer.poll("a@0~0");

    assertThat(callsOf(() -> consumer.poll("a@1~1 b@2~1"))).containsExactly(3);
    assertThat(callsOf(() -> consumer.poll("a@1~1 b@2~1 a@3~1 c@4~1")))
        .containsExactly(1, 1, 5, 1, 1);
  }

  @Test
  void storesWhatItKnowsAtTheFirstCommitEvenIfThatCountsForNothing() {
    TestConsumer consumer = process();
    consumer.poll("x@0");
    consumer.rebalance().commit(0);

    assertThat(process().poll("x@1")).isEqualTo("x@1");
  }

  @Test
  void confirmsATombstoneAtOnceIfItSeesNoCommits() {
    process().poll("k/a@0 -j@1");

    assertThat(process().poll("k/a@2")).isEmpty();
  }

  @Test
  void confirmsATombstoneWithTheNextCommitOfAnyPartition() {
    TestConsumer first = process();
    first.poll("k/a@0");
    first.commit(1);
    first.poll("-j@1");
    first.commit(1, 0);

    assertThat(process().poll("k/a@2")).isEmpty();
  }

  /** The calls read the checkpoint, open an epoch, send the claims and store the tombstone. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void deliversAllIfACallBeforeTheDecisionFailsUnlessItWaits(int failing) {
    TestConsumer passes = process();
    TestConsumer waits =
        process("group.id=waits", "dedup.on.cache.error=wait", "dedup.retry.base.wait=1ms");
    passes.poll("a@0");
    waits.poll("a@0");

    failCall(failing);
    assertThat(passes.poll("a@0 -k@1 a@2")).isEqualTo("a@0 -k@1 a@2");
    failCall(failing);
    assertThat(waits.poll("a@0 -k@1 a@2")).isEqualTo("a@0 -k@1");
  }

  @Test
  void waitsToStoreAReplacementButNotForAPollWithoutIds() {
    TestConsumer waits = process("dedup.on.cache.error=wait", "dedup.retry.base.wait=1ms");
    waits.poll("a@1");
    failCall(4);
    waits.poll("a@0");
    assertThat(waits.poll("a@1")).isEmpty();

    failCall(1);
    storage.calls = 0;
    waits.poll("@2");
    assertThat(storage.calls).isOne();
  }

  @Test
  void deliversAllIfTheChunksOfTrailingDuplicatesCannotBeRead() {
    try (TestConsumer first = process()) {
      first.poll("a@0 a@1");
      first.commit(1);
    }
    failCall(3);

    assertThat(process().poll("a@1")).isEqualTo("a@1");
  }

  @ParameterizedTest
  @CsvSource({"2, a@0", "3, a@0 a@1"})
  void triesThreeTimesToOpenAnEpochAgainstAnotherWriter(int refusals, String delivered) {
    AtomicInteger left = new AtomicInteger(refusals);
    storage.behaviour =
        (s, swaps) -> {
          if (swaps.get(0).value() != null && left.getAndDecrement() > 0) {
            swaps.get(0).refuse(new byte[] {(byte) left.get()});
          } else {
            s.apply(swaps);
          }
        };

    assertThat(process().poll("a@0 a@1")).isEqualTo(delivered);
  }

  @Test
  void goesOnUnderANewEpochWhenItsClaimsShowAnotherOwner() {
    TestConsumer one = process();
    one.commit(0);
    one.poll("a@0");
    process().poll("b@1");
    one.poll("c@2");
    one.commit(3);

    assertThat(process().poll("c@3")).isEmpty();
  }

  @Test
  void deliversAllIfThatNewEpochCannotBeOpened() {
    TestConsumer one = process();
    one.poll("a@0");
    process().poll("b@1");
    failCall(2);

    assertThat(one.poll("c@2 c@3")).isEqualTo("c@2 c@3");
  }

  @Test
  void doesNotCountACommitOfWhatItReadAgainDuringAnOutage() {
    TestConsumer consumer = process();
    consumer.poll("a@0 x@1 y@2");
    storage.goDown();
    consumer.poll("y@2");
    consumer.commit(1);
    consumer.commit(2);
    storage.behaviour = Storage::apply;

    assertThat(consumer.poll("a@3 x@4")).isEqualTo("x@4");
  }

  @Test
  void countsACommitPastAMarkerAfterASeekBackOnceItHasCaughtUp() {
    TestConsumer consumer = process();
    consumer.poll("a@0 b@1");
    consumer.poll("a@0");

    consumer.poll("b@1");
    consumer.commit(3);

    assertThat(process().poll("b@3")).isEmpty();
  }

  @Test
  void countsACommitInTheMiddleOfWhatItReadsAgain() {
    TestConsumer consumer = process();
    consumer.poll("a@0 b@1");
    consumer.poll("a@0");
    consumer.commit(1);

    assertThat(process().poll("b@1 a@2")).isEqualTo("b@1");
  }

  /** The cache stores the claim of x, and its reply is lost. Then x leaves the log unhandled. */
  @Test
  void startsItsTrailingDuplicatesAfterARecordThatPassedUnchecked() {
    TestConsumer first = process();
    first.poll("a@0 a@1");
    first.commit(1);
    storage.behaviour =
        (s, swaps) -> {
          s.apply(swaps);
          throw new IllegalStateException();
        };
    first.poll("x@2");
    storage.behaviour = Storage::apply;
    first.poll("x@3");
    letPass(ofHours(50));

    assertThat(process().poll("x@3")).isEqualTo("x@3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"poll", "claims", "commit", "replacement"})
  void takesAGapForTombstonesIfThisJvmHasSeenTheCacheFail(String failing) {
    TestConsumer witness = consumer();
    witness.poll("w@orders:1:1");
    TestConsumer owner = process();
    owner.poll("k/a@0");
    owner.commit(1);
    failCall(failing.equals("replacement") ? 4 : 1);
    if (failing.equals("commit")) {
      witness.commit(1, 2);
    } else if (failing.equals("claims")) {
      witness.poll("v@orders:1:2");
    } else {
      witness.poll("w@orders:1:0");
    }

    assertThat(witness.poll("k/a@2")).isEqualTo("k/a@2");
  }

  @ParameterizedTest
  @CsvSource({"60, k/a@2", "61, ''"})
  void doesNotIfTheCheckpointWasWrittenOverAMinuteLater(int seconds, String delivered) {
    TestConsumer witness = consumer();
    failCall(1);
    witness.poll("w@orders:1:0");
    letPass(ofSeconds(seconds));
    process().poll("k/a@0");

    assertThat(witness.poll("k/a@2")).isEqualTo(delivered);
  }

  @ParameterizedTest
  @CsvSource({"k/a@4, ''", "k/a@5, k/a@5"})
  void takesAGapAfterAnOutageForAMarkerIfItHasSeenSuchGapsBetweenPolls(
      String copy, String delivered) {
    TestConsumer first = consumer();
    first.poll("k/a@0");
    first.poll("b@2");
    failCall(1);
    first.poll("w@orders:1:0");

    assertThat(consumer().poll(copy)).isEqualTo(delivered);
  }

  @Test
  void takesNoGapThatItsOwnCommitCoversForTombstones() {
    TestConsumer first = process();
    first.poll("k/a@0 -j@1");
    first.commit(30);

    assertThat(process().poll("k/a@30")).isEmpty();
  }

  @Test
  void storesATombstoneOfAnOutageAtItsCloseForAsLongAsTheIdsOfAnEarlierProcess() {
    TestConsumer first = process("dedup.ttl=24h");
    first.poll("k/a@0");
    first.commit(1);
    storage.goDown();
    TestConsumer second = process("dedup.ttl=1h");
    second.poll("-k@1");
    storage.behaviour = Storage::apply;
    second.close();
    letPass(ofHours(23));

    assertThat(process().poll("k/a@2")).isEqualTo("k/a@2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void tellsTheCacheOfDiscardedTombstonesOnceAndThenGoesOn(boolean bySelf) {
    TestConsumer first = process();
    first.poll("k/a@0");
    first.commit(1);
    TestConsumer second = bySelf ? first : process();
    second.poll("z@1");
    storage.goDown();
    second.deliver(tombstones(50_001));
    storage.behaviour = Storage::apply;
    if (!bySelf) {
      second.commit(50_003);
    }

    assertThat(first.poll("k/a@50003 j/b@50004")).isEqualTo("k/a@50003 j/b@50004");
    first.commit(50_005);
    assertThat(first.rebalance().poll("j/b@50005 c@50006")).isEqualTo("c@50006");
    first.commit(50_007);
    assertThat(process().poll("j/b@50007")).isEmpty();
    assertThat(callsOf(() -> first.commit(50_007))).isEmpty();
    assertThat(storage.keys()).hasSizeLessThan(20);
  }

  @Test
  void endsItsEpochIfItFindsTheCheckpointGoneAfterACooperativeRebalance() {
    TestConsumer consumer = consumer("group.protocol=consumer");
    consumer.rebalance(2, false, false);
    consumer.poll("x@0");
    storage.remove(key -> key.contains(":progress:"));
    consumer.rebalance(1, true, false);

    assertThat(consumer.poll("x@1")).isEqualTo("x@1");
  }

  @Test
  void dropsAProcessedRecordBeforeTheOneThatItSoughtBackTo() {
    TestConsumer consumer = process("dedup.redelivery=drop_processed");
    consumer.poll("a@0 b@1");
    consumer.poll("b@1");

    assertThat(consumer.poll("a@0 b@1")).isEqualTo("b@1");
  }

  @Test
  void announcesATombstoneOfAnOutageWithItsEpoch() {
    TestConsumer first = process();
    first.poll("k/a@0");
    first.commit(1);
    TestConsumer killed = process();
    storage.goDown();
    killed.poll("-k@1");
    failCall(3);
    killed.poll("j/b@2");

    assertThat(process().poll("k/a@2")).isEqualTo("k/a@2");
  }

  @Test
  void endsItsEpochWhenAnOldOwnerSaysThatItDiscardedTombstones() {
    TestConsumer old = process();
    TestConsumer next = process();
    next.poll("k/a@0");
    storage.goDown();
    old.deliver(tombstones(50_001));
    storage.behaviour = Storage::apply;
    old.close();

    assertThat(next.poll("k/a@60000")).isEqualTo("k/a@60000");
  }

  @Test
  void keepsFiftyThousandTombstonesOfAnOutage() {
    TestConsumer consumer = process();
    consumer.poll("k/a@0");
    storage.goDown();
    consumer.deliver(tombstones(50_000));
    storage.behaviour = Storage::apply;

    assertThat(consumer.poll("k/a@60000")).isEmpty();
  }

  @Test
  void deliversARecordWhoseRetriedClaimWasMadeUnderAnEpochThatIsOver() {
    TestConsumer one = process("dedup.redelivery=drop");
    one.poll("a@0");
    process().poll("b@1");
    storage.behaviour =
        (s, swaps) -> {
          s.apply(
              swaps.stream()
                  .<Swap>map(
                      swap -> new CasOperation(swap.key(), swap.expected(), swap.value(), 1000))
                  .toList());
          s.apply(swaps);
        };

    assertThat(one.poll("c@2 c@3")).isEqualTo("c@2");
  }

  @Test
  void storesACommitThatOnlyCoversAMarker() {
    TestConsumer consumer = process();
    consumer.poll("a@0");
    consumer.commit(1);

    assertThat(callsOf(() -> consumer.commit(2))).containsExactly(1);
  }

  @Test
  void makesNoCallForTrailingDuplicatesThatItHasStoredOrNeedNotKeep() {
    TestConsumer tagging = process("group.id=tagging", "dedup.action=tag");
    tagging.poll("a@0");
    assertThat(callsOf(() -> tagging.poll("a@1"))).containsExactly(2);

    TestConsumer first = process();
    first.poll("a@0");
    first.commit(1);
    assertThat(callsOf(() -> first.poll("a@1 a@2"))).containsExactly(3, 2);
    TestConsumer next = process();
    assertThat(callsOf(() -> next.poll("a@1"))).containsExactly(1, 1, 1, 2);
    assertThat(callsOf(() -> next.poll("a@2"))).containsExactly(2);
    assertThat(callsOf(() -> next.poll("b@3 b@4"))).containsExactly(3);
  }

  @Test
  void readsOnlyTheChunksOfItsBatchAndDeletesThemSixtyFourAtATime() {
    TestConsumer first = process();
    first.poll("a@999");
    first.commit(1000);
    for (int chunk = 0; chunk < 70; chunk++) {
      first.poll("a@" + (1255 + 256 * chunk));
    }
    letPass(ofHours(50));
    TestConsumer next = process();

    assertThat(callsOf(() -> assertThat(next.poll("a@1511")).isEmpty()))
        .containsExactly(1, 1, 1, 2);
    assertThat(callsOf(() -> next.poll("b@18920"))).containsExactly(2);
    assertThat(callsOf(() -> next.commit(18_921))).containsExactly(65, 64, 7, 6);
  }

  @ParameterizedTest
  @CsvSource({"1048576, ''", "1048577, a@1048577"})
  void keepsAMillionOffsetsOfTrailingDuplicates(int offset, String delivered) {
    TestConsumer first = process();
    first.poll("a@0");
    first.commit(1);
    first.poll("a@" + offset);
    letPass(ofHours(50));

    assertThat(process().poll("a@" + offset)).isEqualTo(delivered);
  }

  @Test
  void keepsSixtyFourChunksOfOnePoll() {
    TestConsumer first = process();
    first.poll("a@0");
    first.commit(1);
    first.poll(
        IntStream.range(0, 140)
            .mapToObj(i -> "a@" + (1 + 128 * i))
            .collect(Collectors.joining(" ")));

    assertThat(storage.keys()).filteredOn(key -> key.contains(":tail:")).hasSize(64);
    letPass(ofHours(50));
    assertThat(process().poll("a@" + (1 + 128 * 127))).isEmpty();
  }

  @Test
  void keepsAChunkThatItHasNotWrittenWhenTheNextPollBeginsAnother() {
    TestConsumer first = process();
    first.poll("a@0 a@1");
    first.poll("a@300");
    first.commit(1);
    letPass(ofHours(50));

    assertThat(process().poll("a@1")).isEmpty();
  }

  @Test
  void archivesOnlyEpochsThatHaveDoneSomethingAndLooksThemUpOncePerPoll() {
    TestConsumer consumer = process();
    consumer.poll("a@0 b@1 x@2");
    consumer.commit(2);
    IntStream.range(0, 3).forEach(attempt -> consumer.poll("x@2"));

    assertThat(callsOf(() -> consumer.poll("x@2"))).containsExactly(1, 2, 2, 1);
    assertThat(callsOf(() -> consumer.poll("x@2"))).containsExactly(1, 1, 2, 1);
    assertThat(callsOf(() -> consumer.poll("a@3 c@4"))).containsExactly(3, 1);
    assertThat(callsOf(() -> consumer.poll("a@5 b@6 d@7"))).containsExactly(4, 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void keepsACommitForLaterIfACallOfItsFlushFails(int failing) {
    TestConsumer old = consumer("group.protocol=consumer");
    old.rebalance(1, false, false);
    old.poll("z@0");
    old.commit(1);
    old.poll("a@1");
    TestConsumer next = process();
    next.poll("b@2");
    old.rebalance(0, true, false);
    AtomicInteger count = new AtomicInteger();
    storage.behaviour =
        (s, swaps) -> {
          if (count.incrementAndGet() == failing) {
            throw new IllegalStateException("down");
          } else if (count.get() == 2) {
            swaps.get(0).refuse(new byte[1]);
          } else {
            s.apply(swaps);
          }
        };
    old.commit(2);

    assertThat(count).hasValue(failing);
    assertThat(callsOf(old::close)).isNotEmpty();
  }

  @Test
  void deliversAllOnceItsWaitIsOver() {
    TestConsumer consumer =
        process(
            "dedup.on.cache.error=wait", "dedup.retry.timeout=5ms", "dedup.retry.base.wait=1ms");
    consumer.poll("a@0");
    storage.behaviour =
        (s, swaps) -> {
          s.apply(swaps);
          throw new IllegalStateException();
        };
    storage.calls = 0;

    assertThat(consumer.poll("a@1 -k@2")).isEqualTo("a@1 -k@2");
    storage.behaviour = Storage::apply;
    assertThat(callsOf(() -> consumer.poll("b@3"))).containsExactly(2, 1, 1);
  }

  @Test
  void doesNotAssumeATombstoneThatItIsAboutToReadAgain() {
    TestConsumer killed = process();
    killed.poll("k/a@0");
    killed.commit(1);
    killed.poll("-j@1");

    assertThat(process().poll("-j@1 k/a@2")).isEqualTo("-j@1");
  }

  @ParameterizedTest
  @CsvSource({"17, 34, ''", "18, 36, k/a@36"})
  void takesAGapOfUpToSixteenOffsetsForMarkers(int second, int copy, String delivered) {
    TestConsumer first = consumer();
    first.poll("k/a@0 b@" + second);
    failCall(1);
    first.poll("w@orders:1:0");

    assertThat(consumer().poll("k/a@" + copy)).isEqualTo(delivered);
  }

  @Test
  void doesNotReplaceATombstoneWithAnOldOwnersEarlierOne() {
    TestConsumer old = process();
    storage.goDown();
    old.poll("-k@0");
    storage.behaviour = Storage::apply;
    TestConsumer next = process();
    next.poll("k/a@1 -k@2");
    old.close();

    assertThat(next.poll("k/a@3")).isEqualTo("k/a@3");
  }

  @Test
  void announcesNoTombstoneThatItHasDiscarded() {
    TestConsumer first = process();
    first.poll("k/a@0");
    storage.goDown();
    first.deliver(tombstones(50_001));
    storage.behaviour = Storage::apply;
    first.poll("j/b@50003");
    first.commit(50_004);

    assertThat(process().poll("j/b@50004")).isEmpty();
  }

  @Test
  void looksUpAKeyOnlyInItsOwnPartition() {
    TestConsumer consumer = process();
    consumer.commit(0);
    consumer.poll("-k@0 a@orders:1:0");

    assertThat(callsOf(() -> consumer.poll("j/x@1 a@orders:1:1 b@orders:1:2"))).containsExactly(5);
  }

  @Test
  void repeatsNoLookUpWithACommit() {
    TestConsumer consumer = process();
    consumer.poll("k/a@0 -j@1");
    consumer.poll("k/a@2 b@3");

    assertThat(callsOf(() -> consumer.commit(4))).containsExactly(1);
  }

  @Test
  void renewsTheResetOfAPassedCopyWithItsRedelivery() {
    TestConsumer first = process();
    first.commit(0);
    first.poll("k/x@0");
    TestConsumer next = process();
    next.poll("k/x@1");

    assertThat(callsOf(() -> next.poll("k/x@1"))).last().isEqualTo(2);
  }

  @Test
  void writesNoCheckpointWhileItsTombstonesCannotBeStored() {
    TestConsumer consumer = process();
    consumer.poll("a@0");
    storage.goDown();
    consumer.poll("-k@1");
    failCall(2);
    storage.calls = 0;
    consumer.commit(2);

    assertThat(storage.calls).isEqualTo(2);
  }

  @Test
  void holdsNoBatchForTheWriteOfItsTrailingDuplicates() {
    TestConsumer waits = process("dedup.on.cache.error=wait", "dedup.retry.base.wait=1ms");
    waits.poll("a@0");
    failCall(2);
    storage.calls = 0;
    waits.poll("a@1");

    assertThat(storage.calls).isEqualTo(2);
  }

  @Test
  void touchesNoChunkForABatchThatDeliversItsFirstRecordOrLiesBeyondTheRange() {
    TestConsumer first = process();
    assertThat(callsOf(() -> first.poll("a@0 a@1"))).containsExactly(1, 1, 3);
    first.poll("a@600");
    first.commit(1);
    TestConsumer next = process();
    next.poll("a@1");

    assertThat(callsOf(() -> next.poll("b@601"))).containsExactly(2);
  }

  @Test
  void archivesNoEpochThatHasOnlyCommittedItsFirstOffset() {
    TestConsumer consumer = process();
    for (int attempt = 0; attempt < 4; attempt++) {
      consumer.poll("x@2");
      consumer.commit(2);
    }

    assertThat(callsOf(() -> consumer.poll("x@2"))).containsExactly(1, 1, 2, 1);
  }

  private static List<ConsumerRecord<String, String>> tombstones(int count) {
    return IntStream.rangeClosed(2, count + 1)
        .mapToObj(offset -> TestConsumer.record("orders", 0, offset, "key" + offset, null))
        .toList();
  }

  private void failCall(int number) {
    AtomicInteger count = new AtomicInteger();
    storage.behaviour =
        (s, swaps) -> {
          if (count.incrementAndGet() == number) {
            throw new IllegalStateException("down");
          }
          s.apply(swaps);
        };
  }

  private List<Integer> callsOf(Runnable action) {
    calls.clear();
    storage.behaviour =
        (s, swaps) -> {
          calls.add(swaps.size());
          s.apply(swaps);
        };
    action.run();
    return calls;
  }
}
