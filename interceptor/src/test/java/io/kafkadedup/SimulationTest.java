package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import io.kafkadedup.Simulation.Cache;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.LoggerFactory;

class SimulationTest {
  private static final int SEEDS =
      Integer.getInteger("seeds", Boolean.getBoolean("dedup.full") ? 2000 : 60);
  private static final int STEPS = 400;
  private static final Logger LOG = (Logger) LoggerFactory.getLogger("io.kafkadedup");

  @BeforeAll
  static void silenceThousandsOfRestarts() {
    LOG.setLevel(Level.OFF);
  }

  @AfterAll
  static void restoreLogging() {
    LOG.setLevel(null);
  }

  static Stream<Arguments> setUps() {
    return Stream.of("deliver", "drop_committed", "drop_processed", "drop")
        .flatMap(mode -> Stream.of(Cache.values()).map(cache -> Arguments.of(mode, cache)));
  }

  @ParameterizedTest
  @MethodSource("setUps")
  void losesNothingAndRepeatsOnlyByTakeOver(String mode, Cache cache) {
    for (int seed = 0; seed < SEEDS; seed++) {
      SimulationModel model = new Simulation(seed, mode, cache, SimulationTest::ours).run(STEPS);
      if (!mode.equals("drop")) {
        assertThat(model.lost()).as("lost with seed %d", seed).isEmpty();
      }
      assertThat(model.repeats()).as("repeated with seed %d", seed).isEmpty();
      assertThat(model.dropped()).as("dropped with seed %d", seed).isPositive();
    }
  }

  @Test
  void failsARuleThatMarksAnIdOnSight() {
    Set<String> seen = new HashSet<>();
    SimulationModel model =
        new Simulation(1, "deliver", Cache.OWN, (settings, clock) -> new Filter(id -> seen.add(id)))
            .run(STEPS);
    assertThat(model.lost()).isNotEmpty();
  }

  @Test
  void failsARuleThatDropsNothing() {
    SimulationModel model =
        new Simulation(1, "deliver", Cache.OWN, (settings, clock) -> new Filter(id -> true))
            .run(STEPS);
    assertThat(model.lost()).isEmpty();
    assertThat(model.repeats()).isNotEmpty();
  }

  private static ConsumerInterceptor<String, String> ours(
      Map<String, Object> settings, LongSupplier clock) {
    return new TestConsumer(settings, clock).interceptor;
  }

  private record Filter(Predicate<String> keeps) implements ConsumerInterceptor<String, String> {
    @Override
    public ConsumerRecords<String, String> onConsume(ConsumerRecords<String, String> records) {
      List<ConsumerRecord<String, String>> kept = new ArrayList<>();
      records.forEach(kept::add);
      return TestConsumer.batch(kept.stream().filter(record -> keeps.test(record.key())).toList());
    }

    @Override
    public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
  }
}
