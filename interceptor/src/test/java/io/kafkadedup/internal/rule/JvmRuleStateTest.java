package io.kafkadedup.internal.rule;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class JvmRuleStateTest {
  private final JvmRuleState jvm = new JvmRuleState(new Random(1));

  @Test
  void remembersOnlyTheLatestTenThousandGroupsAndNamespaces() {
    for (int i = 0; i <= 10_000; i++) {
      jvm.onCommit("group" + i, "orders");
      jvm.onCacheFailure("namespace" + i, 5);
    }

    assertThat(jvm.hasSeenCommit("group0", "orders")).isFalse();
    assertThat(jvm.hasSeenCommit("group1", "orders")).isTrue();
    assertThat(jvm.hasSeenCommit("group1", "refunds")).isFalse();
    assertThat(jvm.hasCacheFailedSince("namespace0", 5)).isFalse();
    assertThat(jvm.hasCacheFailedSince("namespace1", 5)).isTrue();
    assertThat(jvm.hasCacheFailedSince("namespace1", 6)).isFalse();
  }

  @Test
  void numbersSourceEpochsInMicrosecondsAndNeverTwice() {
    assertThat(LongStream.of(7, 7, 3, 8).map(jvm::nextSourceEpoch))
        .containsExactly(7000L, 7001L, 7002L, 8000L);
  }
}
