package io.kafkadedup.internal.report;

import static ch.qos.logback.classic.Level.WARN;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.pipeline.DedupPipeline;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LowCardinalityKeyWarnerTest extends ReportFixture {

  @Test
  void namesTheKeyTwoPositionsAndTheWayOutButNoId() {
    read(consumer(), 100, 100, i -> "secret-" + i % 2);

    assertThat(logged(WARN))
        .singleElement()
        .asString()
        .contains("98 of the last 100", "dedup.unique.key=header:id", "dedup.action=count")
        .contains("Compare orders-3@1 with orders-3@99")
        .doesNotContain("secret");
  }

  @ParameterizedTest
  @CsvSource({"1, 100, 1", "2, 100, 7", "8, 100, 100", "8, 100, 1", "30, 1000, 500"})
  void fewIdsWarnHoweverTheRecordsAreCutIntoPolls(int ids, int records, int perPoll) {
    Random random = new Random(1);
    read(consumer(), records, perPoll, i -> "type-" + random.nextInt(ids));
    assertThat(logged(WARN)).hasSize(1);
  }

  @Test
  void aPlaceholderThatMostRecordsShareWarnsAfterAHealthyStart() {
    read(consumer(), 3000, 50, i -> i < 2000 || i % 4 == 0 ? "id-" + i : "unknown");
    assertThat(logged(WARN)).hasSize(1);
  }

  @Test
  void warnsOnceInFiveMinutes() {
    DedupPipeline consumer = consumer();
    for (int second = 0; second < 600; second++) {
      read(consumer, 50, 50, i -> "true");
      letPass(Duration.ofSeconds(1));
    }
    assertThat(logged(WARN)).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 30, 500})
  void replaysAndRetriesOfManyIdsAreNoCause(int perPoll) {
    DedupPipeline consumer = consumer();
    read(consumer, 2000, perPoll, i -> "replayed-" + i % 100);
    read(consumer, 2000, perPoll, i -> "retried-" + i / 10);
    read(consumer, 2000, perPoll, i -> i % 10 == 0 ? "stuck" : "id-" + i);
    assertThat(logged(WARN)).isEmpty();
  }

  @Test
  void aRecordThatIsReadAgainAndAgainIsNoCause() {
    DedupPipeline consumer = consumer("dedup.redelivery=drop");
    var stuck = List.of(record("a"));
    for (int i = 0; i < 100; i++) {
      poll(consumer, stuck);
    }
    assertThat(logged(WARN)).isEmpty();
  }

  private void read(DedupPipeline consumer, int records, int perPoll, IntFunction<String> id) {
    for (int from = 0; from < records; from += perPoll) {
      IntStream numbers = IntStream.range(from, Math.min(records, from + perPoll));
      poll(consumer, numbers.mapToObj(id).toArray(String[]::new));
    }
  }
}
