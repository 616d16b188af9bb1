package io.kafkadedup.internal.rule;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ExpiryPolicyTest {
  @Test
  void takesZeroForATimestampAndNoNegativeNumber() {
    ExpiryPolicy windowed = new ExpiryPolicy(1000, 0, 10);

    assertThat(windowed.timestampToStore(0)).isZero();
    assertThat(windowed.timestampToStore(-5)).isEqualTo(RecordLocation.NO_TIMESTAMP);
  }
}
