package io.kafkadedup.internal.rule;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.ClaimStore.Consistency;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What a {@link ClaimStore} is handed, beside the claims. */
class ClaimStoreCallsTest implements ClaimStore {
  private final DedupSettings settings = DedupSettings.forTransform(Map.of("unique.key", "id"));
  private final JvmRuleState jvm = new JvmRuleState(new Random(1));
  private final List<Long> durations = new ArrayList<>();
  private final RetryingStoreClient client =
      new RetryingStoreClient(this, settings, (nanos, failure) -> durations.add(nanos));
  private final List<CheckpointUpdate> updates = new ArrayList<>();
  private long startNanos;
  private boolean down;
  private Consumer<List<CheckpointUpdate>> answer = given -> {};

  @Override
  public Consistency consistency() {
    return Consistency.SHARED;
  }

  @Override
  public void exchange(ClaimRequest claims, List<CheckpointUpdate> given, long start) {
    updates.addAll(given);
    startNanos = start;
    answer.accept(given);
    if (down) {
      throw new IllegalStateException("down");
    }
  }

  @Test
  void startsTheTimeOutAnewForEachPollCommitAndClose() {
    ConsumerDeduplicator consumer =
        new ConsumerDeduplicator(settings, client, new RebalanceSequence(), jvm, () -> 1);
    SourceDeduplicator source = new SourceDeduplicator(settings, client, jvm, () -> 1);
    down = true;

    assertStartsTheTimeOut(() -> consumer.deduplicate(tombstone()));
    assertStartsTheTimeOut(consumer::flush);
    assertStartsTheTimeOut(() -> source.deduplicate(0, tombstone()));
    assertStartsTheTimeOut(source::close);
    assertThat(updates).noneMatch(CheckpointUpdate::isDelete);
  }

  @Test
  void startsTheTimeOutAnewForEachCallThatDeletesChunks() {
    PartitionCheckpoint stored = new PartitionCheckpoint();
    stored.setTrailing(new TrailingRange(0, 0, 100));
    answer =
        given ->
            given.stream()
                .filter(update -> update.firstOffset() != CheckpointUpdate.NO_OFFSET)
                .forEach(read -> read.refuse(new CheckpointCodec(true).encode(stored)));
    ConsumerDeduplicator consumer =
        new ConsumerDeduplicator(settings, client, new RebalanceSequence(), jvm, () -> 1);
    consumer.deduplicate(tombstone());
    consumer.commit("orders", 0, 1);
    List<Long> callTimes = new ArrayList<>();
    answer = given -> callTimes.add(System.nanoTime());
    consumer.flush();

    assertThat(callTimes).hasSize(2);
    assertThat(startNanos).isBetween(callTimes.get(0), callTimes.get(1));
  }

  @Test
  void forgetsTheAnswerOfAFailedAttempt() {
    DedupSettings waits =
        DedupSettings.forTransform(
            Map.of("unique.key", "id", "on.cache.error", "wait", "retry.base.wait", "1ms"));
    RetryingStoreClient retrying = new RetryingStoreClient(this, waits, (nanos, failure) -> {});
    ConsumerContext context =
        new ConsumerContext(waits, consistency(), new RebalanceSequence(), jvm);
    CheckpointUpdate read =
        new PartitionStates(context, retrying, new EpochArchive(new ClaimRequest()))
            .get("orders", 0)
            .newRead(0);
    answer =
        given -> {
          answer = again -> {};
          read.refuse(new byte[1]);
          throw new IllegalStateException("down");
        };
    retrying.startWork();

    assertThat(retrying.execute(List.of(read), true)).isTrue();
    assertThat(read.refusedFor()).isNull();
  }

  @Test
  void storesAnIdThatABatchReplacesAndThenMovesToItsEpochAsAReplacement() {
    PendingReplacements replacements = new PendingReplacements();
    Fingerprint id = new Fingerprint(1, 1);
    for (byte operation : new byte[] {ClaimRequest.PUT_IF_ABSENT, ClaimRequest.UPDATE_EPOCH}) {
      replacements.add(id, null, Version1Bytes.at(1, 0), operation, ExpiryPolicy.FOR_READS);
    }

    assertThat(replacements.claims.isEpochUpdate(0)).isFalse();
  }

  @Test
  void forgetsWhatAClaimReplacedWhenItsRequestIsUsedAgain() {
    ClaimRequest claims = new ClaimRequest();
    claims.setReplaced(claims.add(1, 1, 0, 0, ExpiryPolicy.FOR_READS), Version1Bytes.at(1, 0));
    claims.clear();

    assertThat(claims.replaced(claims.add(1, 1, 0, 0, ExpiryPolicy.FOR_READS))).isNull();
    assertThat(claims.hasConflicts()).isFalse();
  }

  @Test
  void keepsTheStatesOfFiftyThousandPartitions() {
    ConsumerContext context =
        new ConsumerContext(settings, consistency(), new RebalanceSequence(), jvm);
    PartitionStates states =
        new PartitionStates(context, client, new EpochArchive(new ClaimRequest()));
    IntStream.rangeClosed(0, 50_000).forEach(partition -> states.get("orders", partition));

    assertThat(states.all()).hasSize(50_000);
  }

  private void assertStartsTheTimeOut(Runnable work) {
    long before = System.nanoTime();
    durations.clear();
    work.run();
    long after = System.nanoTime();

    assertThat(startNanos).isBetween(before, after);
    assertThat(durations).isNotEmpty().allMatch(nanos -> nanos <= after - before);
  }

  private static PollClaims tombstone() {
    PollClaims poll = new PollClaims();
    poll.startPartition("orders", 0, false, 0, offset -> 1);
    poll.addUnclaimed(0, true);
    return poll;
  }
}
