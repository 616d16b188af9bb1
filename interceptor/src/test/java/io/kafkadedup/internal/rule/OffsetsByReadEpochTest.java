package io.kafkadedup.internal.rule;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class OffsetsByReadEpochTest {
  @Test
  void givesEachEpochTheHighestOffsetOfItselfAndTheLaterOnes() {
    Random random = new Random(1);
    for (int run = 0; run < 500; run++) {
      OffsetsByReadEpoch offsets = new OffsetsByReadEpoch();
      long[] expected = new long[8];
      Arrays.fill(expected, -1);
      for (int step = 0; step < 12; step++) {
        int epoch = random.nextInt(8);
        long offset = random.nextInt(10);

        assertThat(offsets.advance(epoch, offset)).isEqualTo(offset > expected[epoch]);
        IntStream.rangeClosed(0, epoch)
            .forEach(earlier -> expected[earlier] = Math.max(expected[earlier], offset));
        assertThat(LongStream.range(0, 8).map(offsets::offsetFor).toArray()).isEqualTo(expected);
        assertThat(stepsOf(offsets))
            .isEqualTo(Arrays.stream(expected).filter(each -> each >= 0).distinct().count());
      }
    }
  }

  @Test
  void keepsTheHighestOffsetAndTheLatestSevenWhenItIsFull() {
    OffsetsByReadEpoch offsets = new OffsetsByReadEpoch();
    assertThat(offsets.latestOr(42)).isEqualTo(42);
    LongStream.range(0, 10).forEach(epoch -> offsets.advance(epoch, 100 - epoch));

    assertThat(LongStream.range(0, 5).map(offsets::offsetFor))
        .containsExactly(100L, 97L, 97L, 97L, 96L);
    assertThat(offsets.latestOr(42)).isEqualTo(91);
  }

  private static long stepsOf(OffsetsByReadEpoch offsets) {
    ByteBuffer out = ByteBuffer.allocate(100);
    offsets.write(out);
    return out.get(0);
  }
}
