package io.kafkadedup.internal.rule;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.ClaimStore.Consistency;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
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

  @Override
  public Consistency consistency() {
    return Consistency.SHARED;
  }

  @Override
  public void exchange(ClaimRequest claims, List<CheckpointUpdate> given, long start) {
    updates.addAll(given);
    startNanos = start;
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
