package io.kafkadedup.agent.commands.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.kafkadedup.agent.commands.support.TimeFormat;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DuplicateStatsTest {
  private static ScannedRecord sighting(long id, int partition, long timestamp, int content) {
    SplittableRandom hash = new SplittableRandom(id);
    return new ScannedRecord(
        hash.nextLong(),
        hash.nextInt(),
        new TopicPartition("t", partition),
        timestamp,
        timestamp,
        content);
  }

  @Test
  void measuresEachCopyFromTheFirstAndNotFromTheOneBefore() {
    DuplicateStats stats = new DuplicateStats(100);
    stats.add(sighting(1, 0, 0, 7));
    stats.add(sighting(2, 0, 100, 7));
    stats.add(sighting(1, 1, 600, 8));
    stats.add(sighting(3, 0, 700, 7));
    stats.add(sighting(1, 0, 1200, 7));

    assertThat(stats.unique()).isEqualTo(3);
    assertThat(stats.duplicates()).isEqualTo(2);
    assertThat(stats.inOtherPartition()).isEqualTo(1);
    assertThat(stats.withOtherContent()).isEqualTo(1);
    assertThat(stats.gaps.percentile(100)).isEqualTo(1200);
    assertThat(stats.distances.percentile(100)).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 100, true, true",
    "2, 20, true, true",
    "1000, 3000, true, true",
    "1000, 2000, true, false",
    "2, 100, false, false",
    "1, 5, true, false"
  })
  void aKeyLooksWrongWhenMostOfManyRecordsDifferFromTheFirstWithTheirId(
      int ids, int records, boolean differ, boolean wrong) {
    DuplicateStats stats = new DuplicateStats(10_000);
    for (int i = 0; i < records; i++) {
      stats.add(sighting(i % ids, 0, i, differ ? i : 0));
    }

    assertThat(stats.keyLooksWrong()).isEqualTo(wrong);
    assertThat(stats.differingPair())
        .isEqualTo(differ ? List.of("t-0@0", "t-0@" + ids) : List.of());
  }

  @Test
  void takesTimestampsThatGoBackOrAreWild() {
    DuplicateStats stats = new DuplicateStats(100);
    stats.add(sighting(1, 0, 5000, 0));
    stats.add(sighting(1, 0, 3000, 0));
    assertThat(stats.gaps.percentile(100)).isEqualTo(2000);

    stats.add(sighting(1, 0, Long.MAX_VALUE, 0));
    assertThat(stats.gaps.percentile(100)).isEqualTo(TimeFormat.MAX_TTL_MS);
  }

  @Test
  void aRecordOutsideTheWindowIsNoCopyButTheNewFirst() {
    DuplicateStats stats = new DuplicateStats(100);
    stats.window("t", Duration.ofSeconds(10));
    for (long timestamp : new long[] {20_000, 30_000, 30_001, 25_000, -1, 20_000}) {
      stats.add(sighting(1, 0, timestamp, 0));
    }

    assertThat(stats.unique()).isEqualTo(3);
    assertThat(stats.duplicates()).isEqualTo(3);
    assertThat(stats.gaps.percentile(100)).isEqualTo(10_000);
  }

  @Test
  void isExactUpToItsBound() {
    DuplicateStats stats = new DuplicateStats(100);
    for (int id = 0; id < 100; id++) {
      stats.add(sighting(id, 0, 0, 0));
    }
    assertThat(stats.oneIn()).isEqualTo(1);

    stats.add(sighting(100, 0, 0, 0));
    assertThat(stats.oneIn()).isEqualTo(2);
  }

  @Test
  void aSampleFindsCopiesThatLieFartherApartThanItsBound() {
    DuplicateStats stats = new DuplicateStats(10_000);
    for (int id = 0; id < 300_000; id++) {
      stats.add(sighting(id, 0, id, 0));
      if (id >= 100_000 && id % 4 == 0) {
        stats.add(sighting(id - 100_000, id % 8, id, 0));
      }
    }

    assertThat(stats.oneIn()).isEqualTo(32);
    assertThat(stats.duplicates()).isCloseTo(50_000, withinPercentage(10));
    assertThat(stats.inOtherPartition()).isCloseTo(25_000, withinPercentage(10));
    assertThat(stats.gaps.percentile(100)).isEqualTo(100_000);
    assertThat(stats.distances.percentile(99)).isCloseTo(100_000, withinPercentage(10));
  }

  @Test
  void aSampleInventsNoDuplicates() {
    DuplicateStats stats = new DuplicateStats(1000);
    for (int id = 0; id < 100_000; id++) {
      stats.add(sighting(id, 0, id, 0));
    }
    assertThat(stats.duplicates()).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
  void anIdWithHalfOfAllRecordsCountsWhetherOrNotItIsInTheSample(int hot) {
    DuplicateStats stats = new DuplicateStats(10_000);
    for (int id = 0; id < 60_000; id++) {
      stats.add(sighting(id, 0, id, 0));
      stats.add(sighting(-hot, 0, id, 0));
    }
    assertThat(stats.duplicates()).isCloseTo(60_000, withinPercentage(10));
  }
}
