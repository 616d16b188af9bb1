package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.Simulation.CacheKind;
import io.kafkadedup.Simulation.Subjects;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class SimulationTest {
  private static final int FIRST_SEED = Integer.getInteger("seed", 0);
  private static final int SEEDS =
      Integer.getInteger("seeds", Boolean.getBoolean("dedup.full") ? 600 : 40);
  private static final int STEPS = 400;

  @AutoClose final MutedLogs silence = new MutedLogs();

  static Stream<Arguments> setUps() {
    return Stream.of("deliver", "drop_committed", "drop_processed", "drop")
        .flatMap(mode -> Stream.of(CacheKind.values()).map(cache -> Arguments.of(mode, cache)));
  }

  @ParameterizedTest
  @MethodSource("setUps")
  void losesNothingAndLetsFewCopiesPass(String mode, CacheKind cache) {
    double passed = 0;
    double dropped = 0;
    int runsWithRepeats = 0;
    for (int seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      SimulationModel model = new Simulation(seed, mode, cache, SimulatedConsumer.OURS).run(STEPS);
      if (!mode.equals("drop")) {
        assertThat(model.lost()).as("lost with seed %d", seed).isEmpty();
        assertThat(model.wrongRows()).as("wrong rows with seed %d", seed).isEmpty();
      }
      if (cache == CacheKind.OWN) {
        assertThat(model.repeats()).as("repeated with seed %d", seed).isEmpty();
      }
      runsWithRepeats += cache == CacheKind.JOURNAL && !model.repeats().isEmpty() ? 1 : 0;
      passed += model.copiesPassed();
      dropped += model.copiesDropped();
    }
    // A journal merges checkpoints where another cache replaces them, and so doubts a little more.
    assertThat(runsWithRepeats).isLessThanOrEqualTo(SEEDS / 200);
    // A process with a cache of its own cannot know what the others delivered.
    assertThat(passed / (passed + dropped)).isLessThan(cache.isExact() ? 0.06 : 0.35);
  }

  @Test
  void failsARuleThatMarksAnIdOnSight() {
    Set<String> seen = new HashSet<>();
    Subjects subjects = keeping(record -> record.value() == null || seen.add(record.value()));
    assertThat(new Simulation(1, "deliver", CacheKind.OWN, subjects).run(STEPS).lost())
        .isNotEmpty();
  }

  @Test
  void failsARuleThatDropsNothing() {
    SimulationModel model =
        new Simulation(1, "deliver", CacheKind.OWN, keeping(r -> true)).run(STEPS);
    assertThat(model.lost()).isEmpty();
    assertThat(model.wrongRows()).isEmpty();
    assertThat(model.repeats()).isNotEmpty();
  }

  @Test
  void failsOurRuleIfItIsNotToldOfRebalances() {
    Subjects unaware =
        (runtime, settings, clock) ->
            new SimulatedConsumer(new TestConsumer(runtime, settings, clock)) {
              @Override
              public void rebalance() {}
            };
    assertThat(runs(CacheKind.IN_MEMORY, unaware).anyMatch(m -> !m.lost().isEmpty())).isTrue();
  }

  @Test
  void failsOurRuleIfItIsNotShownTombstones() {
    Subjects unaware =
        (runtime, settings, clock) ->
            new SimulatedConsumer(new TestConsumer(runtime, settings, clock)) {
              @Override
              public List<ConsumerRecord<String, String>> deliver(
                  List<ConsumerRecord<String, String>> records) {
                var kept = super.deliver(records.stream().filter(r -> r.value() != null).toList());
                return records.stream().filter(r -> r.value() == null || kept.contains(r)).toList();
              }
            };
    assertThat(runs(CacheKind.OWN, unaware).anyMatch(m -> !m.wrongRows().isEmpty())).isTrue();
  }

  private static Stream<SimulationModel> runs(CacheKind cache, Subjects subjects) {
    return IntStream.range(0, 1000)
        .mapToObj(seed -> new Simulation(seed, "deliver", cache, subjects).run(STEPS));
  }

  private static Subjects keeping(Predicate<ConsumerRecord<String, String>> keeps) {
    return (runtime, settings, clock) -> records -> records.stream().filter(keeps).toList();
  }
}
