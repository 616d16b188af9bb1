package io.kafkadedup;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.FakeCache.Storage;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Cases in which one offset, epoch or millisecond more would change what is dropped. */
class RuleBoundariesTest extends ConsumerFixture {
  private final Storage storage = new Storage(clock::get);

  @Override
  Map<String, Object> cache() {
    return storage.settings();
  }

  @Test
  void goesOnInAnEpochThatBeganWithUnknownTombstonesWhenAnOldOwnerCommits() {
    TestConsumer old = process();
    old.poll("k/a@0");
    old.commit(1);
    old.poll("-j@1");
    TestConsumer next = process();
    next.poll("x@2");
    old.commit(2);

    assertThat(next.poll("x@3")).isEmpty();
  }

  @Test
  void dropsACommittedRedeliveryThatFollowedAPassedCopyInItsOwnEpoch() {
    TestConsumer first = process();
    first.commit(0);
    first.poll("k/x@0");
    TestConsumer next = process("dedup.redelivery=drop_committed");
    assertThat(next.poll("k/x@1 k/y@2")).isEqualTo("k/x@1 k/y@2");
    next.commit(3);

    assertThat(next.poll("k/y@2")).isEmpty();
  }

  /** The log has been truncated twice, so offset 1 holds another record each time. */
  @Test
  void deliversACommittedRedeliveryAfterACopyHasPassedAtItsOwnOffset() {
    TestConsumer consumer = process("dedup.redelivery=drop_committed");
    consumer.poll("k/y@1 k/z@5");
    consumer.commit(6);
    assertThat(consumer.poll("k/z@1")).isEqualTo("k/z@1");

    assertThat(consumer.poll("k/y@1")).isEqualTo("k/y@1");
  }

  @Test
  void takesNoRecordForItsOwnKeysReset() {
    TestConsumer first = process("dedup.ttl=24h");
    first.commit(0);
    first.poll("k/y@0");
    assertThat(process("dedup.ttl=1h").poll("k/y@1")).isEqualTo("k/y@1");
    letPass(ofHours(2));

    assertThat(process("dedup.ttl=1h").poll("k/y@0 k/y@1")).isEqualTo("k/y@0");
  }

  /** The key's tombstone makes v1 pass again, and compaction has removed the first v2. */
  @Test
  void deliversTheCopyOfALaterValueWhenAReplayHasToDeliverAnEarlierOne() {
    TestConsumer consumer = process("dedup.redelivery=drop_committed");
    consumer.poll("-k@0 k/v1@1 k/v2@2 k/v2@3");
    consumer.commit(4);

    assertThat(consumer.poll("k/v1@1 k/v2@3")).isEqualTo("k/v1@1 k/v2@3");
  }

  @Test
  void assumesACommitInALocalCacheIfTheNextEpochLeavesNoGap() {
    TestConsumer consumer = process("dedup.cache.method=in_memory");
    consumer.poll("a@0");

    assertThat(consumer.rebalance().poll("a@1")).isEmpty();
  }

  @Test
  void expectsNoMoreTombstonesTwiceTheTtlAfterTheLast() {
    TestConsumer killed = process("dedup.ttl=1h");
    killed.poll("-j@0");
    letPass(ofMinutes(90));
    killed.poll("k/a@1");
    killed.commit(2);
    letPass(ofMinutes(30));

    assertThat(process("dedup.ttl=1h").poll("k/a@10")).isEmpty();
  }

  @Test
  void dropsNoTrailingDuplicateBeyondTheRangeThatItsCheckpointHas() {
    TestConsumer first = process();
    first.poll("a@0 a@1");
    first.commit(1);
    storage.behaviour =
        (s, swaps) ->
            s.apply(
                swaps.stream()
                    .filter(swap -> !text(swap.key()).contains(":progress:") || isChunk(swap.key()))
                    .toList());
    first.poll("a@2");
    storage.behaviour = Storage::apply;
    letPass(ofHours(50));

    assertThat(process().poll("a@1 a@2")).isEqualTo("a@2");
  }

  /** The ids of a and b have expired, and a has a later first copy, for which a@2 has to pass. */
  @Test
  void dropsTheCopiesOfATrailingDuplicateThatHasToPass() {
    TestConsumer first = process();
    first.poll("a@0 b@1 a@2 b@3 b@4");
    first.commit(2);
    letPass(ofHours(50));
    process("group.id=other", "dedup.namespace=" + group).poll("a@9");
    TestConsumer next = process();

    assertThat(next.poll("a@2 b@3 b@4")).isEqualTo("a@2 b@3");
    assertThat(next.poll("b@5")).isEmpty();
  }

  @Test
  void storesAChunkFromItsOwnFirstOffset() {
    TestConsumer first = process();
    first.poll("a@999 a@1512");
    first.commit(1000);

    assertThat(storage.dump().lines().map(line -> line.split(" ", -1)))
        .filteredOn(entry -> isChunk(HexFormat.of().parseHex(entry[0])))
        .singleElement()
        .satisfies(entry -> assertThat(HexFormat.of().parseHex(entry[1])).hasSize(Long.BYTES));
  }

  private static boolean isChunk(byte[] key) {
    return text(key).contains("tail:");
  }

  private static String text(byte[] key) {
    return new String(key, StandardCharsets.UTF_8);
  }
}
