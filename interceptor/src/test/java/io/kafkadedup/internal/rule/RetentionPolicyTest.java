package io.kafkadedup.internal.rule;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetentionPolicyTest {
  private final IdLifetime ids = new IdLifetime();

  @Test
  void keepsAnEntryForAPowerOfTwoTimesItsOwnTtlWhileLongerIdsLive() {
    RetentionPolicy policy = new RetentionPolicy(100, false);
    ids.extend(0, 500);

    assertThat(LongStream.of(0, 100, 300, 400, 900).map(now -> entryTtlMsAt(policy, now)))
        .containsExactly(800L, 400L, 200L, 100L, 100L);
    assertThat(policy.checkpointTtlMs(ids, false)).isEqualTo(200);
    assertThat(policy.tombstonesExpectedForMs(ids)).isEqualTo(200);
  }

  @ParameterizedTest
  @CsvSource({"true, 800", "false, 100"})
  void heedsAWritersClockOnlyInTheJournal(boolean journal, long ttlMs) {
    ids.extend(1700, 100);

    assertThat(entryTtlMsAt(new RetentionPolicy(100, journal), 1000)).isEqualTo(ttlMs);
  }

  private long entryTtlMsAt(RetentionPolicy policy, long now) {
    policy.extend(ids, now);
    return policy.entryExpiryPolicy(ids).maxTtlMs();
  }
}
