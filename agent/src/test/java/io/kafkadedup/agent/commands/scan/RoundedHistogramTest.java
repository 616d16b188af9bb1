package io.kafkadedup.agent.commands.scan;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.agent.commands.support.TimeFormat;
import org.junit.jupiter.api.Test;

class RoundedHistogramTest {
  private final RoundedHistogram spread = new RoundedHistogram();

  @Test
  void ninetyNinePercentLeavesOutOneInAHundredAndNoMore() {
    spread.add(5, 99);
    spread.add(123_456, 1);
    assertThat(spread.percentile(99)).isEqualTo(5);
    assertThat(spread.percentile(100)).isEqualTo(123_456);

    spread.add(123_456, 1);
    assertThat(spread.percentile(99)).isEqualTo(123_456);
  }

  @Test
  void roundsUpAndNeverDown() {
    spread.add(100_001, 99);
    spread.add(900_000, 1);
    assertThat(spread.percentile(99)).isEqualTo(101_000);
  }

  @Test
  void aNumberOnABoundLiesWithinIt() {
    spread.add(TimeFormat.DAY, 1);
    spread.add(TimeFormat.DAY + 1, 2);
    assertThat(spread.weightUpTo(TimeFormat.DAY)).isEqualTo(1);
  }
}
