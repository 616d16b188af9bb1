package io.kafkadedup;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The filter's warning of a batch that is never committed. */
class RedeliveryLoopTest extends JournalFixture {

  @ParameterizedTest
  @CsvSource({"4, 1", "1, 0"})
  void warnsOnceIfTheSameOffsetsOutlastThePollIntervalAgainAndAgain(int seconds, int warnings) {
    TestConsumer consumer = consumer("max.poll.interval.ms=3000");
    for (int attempt = 0; attempt < 10; attempt++) {
      assertThat(consumer.poll("a@0 b@1")).isEqualTo("a@0 b@1");
      letPass(ofSeconds(seconds));
    }

    assertThat(lines(Level.WARN))
        .hasSize(warnings)
        .allMatch(
            line -> line.contains("max.poll.interval.ms") && line.contains("dedup.once=true"));
  }
}
