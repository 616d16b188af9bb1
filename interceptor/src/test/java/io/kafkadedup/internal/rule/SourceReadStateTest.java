package io.kafkadedup.internal.rule;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.config.DedupSettings;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SourceReadStateTest {
  private final SourceReadState state =
      new SourceReadState(
          DedupSettings.forTransform(Map.of("unique.key", "id")),
          new JvmRuleState(new Random(1)),
          () -> 1);

  @Test
  void sharesOneEpochObjectAmongTheClaimsOfUpToAThousandPartitions() {
    PartitionReadEpoch first = read(0);
    IntStream.range(1, 1000).forEach(this::read);
    assertThat(read(0)).isSameAs(first);

    read(1000);
    assertThat(read(0)).isEqualTo(first).isNotSameAs(first).hasSameHashCodeAs(first);
    assertThat(first.epoch()).isEqualTo(1000);
  }

  @Test
  void deliversKeyedCopiesOfEarlierRecordsOnceTombstonesWereDiscarded() {
    RecordLocation before = new RecordLocation(read(0), 0, RecordLocation.NO_TIMESTAMP);
    state.onResetsDiscarded();
    RecordLocation after = new RecordLocation(read(0), 1, RecordLocation.NO_TIMESTAMP);
    ConflictingRecord copy =
        new ConflictingRecord(
            new RecordLocation(read(0), 2, RecordLocation.NO_TIMESTAMP),
            ExpiryPolicy.FOR_READS,
            true,
            null,
            null,
            false);

    assertThat(state.decide(before, copy)).isEqualTo(Reason.TOMBSTONES_UNKNOWN);
    assertThat(state.decide(after, copy)).isEqualTo(Reason.OTHER_PARTITION);
  }

  @Test
  void deliversTheCopyOfARecordThatWasSentJustBeforeAnotherCopyPassed() {
    RecordLocation first = new RecordLocation(read(0), 0, RecordLocation.NO_TIMESTAMP);
    state.onPassedCopy(1);
    RecordLocation passed = new RecordLocation(state.claimEpoch(), 1, RecordLocation.NO_TIMESTAMP);
    ConflictingRecord copy =
        new ConflictingRecord(
            new RecordLocation(read(0), 2, RecordLocation.NO_TIMESTAMP),
            ExpiryPolicy.FOR_READS,
            true,
            null,
            passed,
            false);

    assertThat(state.decide(first, copy)).isEqualTo(Reason.AFTER_PASSED_COPY);
  }

  @Test
  void sortsNoPartitionBeforeItself() {
    assertThat(read(0).sortsBefore(read(1))).isTrue();
    assertThat(read(1).sortsBefore(read(1))).isFalse();
  }

  private PartitionReadEpoch read(int partition) {
    state.onRecord(0, new PartitionClaims("orders", partition, false, 0, 0, offset -> 0));
    return state.claimEpoch();
  }
}
