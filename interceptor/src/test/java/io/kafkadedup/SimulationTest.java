package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.Simulation.ConsumerFactory;
import io.kafkadedup.SimulationSetup.CacheKind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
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
      Integer.getInteger("seeds", Boolean.getBoolean("dedup.full") ? 600 : 60);
  private static final int STEPS = 400;

  @AutoClose final MutedLogs silence = new MutedLogs();

  /** {@code redelivery=drop} is left out, as it loses records by design. */
  static Stream<Arguments> setUps() {
    return Stream.of("deliver", "drop_committed", "drop_processed")
        .flatMap(mode -> Stream.of(CacheKind.values()).map(cache -> Arguments.of(mode, cache)));
  }

  @ParameterizedTest
  @MethodSource("setUps")
  void losesNothingAndLetsNoCopyPassWithoutAReason(String mode, CacheKind cache) {
    List<String> faults = new ArrayList<>();
    double passed = 0;
    double dropped = 0;
    for (int seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      Simulation run = new Simulation(seed, mode, cache, TestConsumer::new).run(STEPS);
      addIfAny(faults, seed, "lost", run.model.lost());
      addIfAny(faults, seed, "wrong rows", run.model.wrongRows());
      for (CopyModel copies : run.copyModels()) {
        if (cache.isExact() && !run.setup.window()) {
          addIfAny(faults, seed, "repeated", copies.repeats());
        }
        passed += run.setup.window() ? 0 : copies.copiesPassed();
        dropped += run.setup.window() ? 0 : copies.copiesDropped();
      }
    }
    assertThat(faults).isEmpty();
    // A process with a cache of its own cannot know what the others delivered.
    assertThat(passed / (passed + dropped)).isLessThan(cache.isExact() ? 0.06 : 0.35);
  }

  @Test
  void failsARuleThatMarksAnIdOnSight() {
    Set<String> seen = new HashSet<>();
    ConsumerFactory consumers =
        filtering(
            (records, ours) ->
                records.stream().filter(r -> r.value() == null || seen.add(r.value())).toList());

    assertThat(runs(CacheKind.SHARED, consumers).anyMatch(run -> !run.model.lost().isEmpty()))
        .isTrue();
  }

  @Test
  void failsARuleThatDropsNothing() {
    Simulation run =
        new Simulation(1, "deliver", CacheKind.SHARED, filtering((records, ours) -> records))
            .run(STEPS);

    assertThat(run.model.lost()).isEmpty();
    assertThat(run.model.wrongRows()).isEmpty();
    assertThat(run.copyModels().get(0).repeats()).isNotEmpty();
  }

  @Test
  void failsOurRuleIfItIsNotToldOfRebalances() {
    ConsumerFactory unaware =
        (runtime, settings, clock) ->
            new TestConsumer(runtime, settings, clock) {
              @Override
              void rebalance(int assigned, boolean revoked, boolean lost) {}
            };

    assertThat(runs(CacheKind.IN_MEMORY, unaware).anyMatch(run -> !run.model.lost().isEmpty()))
        .isTrue();
  }

  @Test
  void failsOurRuleIfItIsNotShownTombstones() {
    ConsumerFactory unaware =
        filtering(
            (records, ours) -> {
              var kept = ours.apply(records.stream().filter(r -> r.value() != null).toList());
              return records.stream().filter(r -> r.value() == null || kept.contains(r)).toList();
            });

    assertThat(runs(CacheKind.SHARED, unaware).anyMatch(run -> !run.model.wrongRows().isEmpty()))
        .isTrue();
  }

  private static void addIfAny(List<String> faults, int seed, String kind, List<?> found) {
    if (!found.isEmpty()) {
      faults.add("seed " + seed + " " + kind + " " + found.get(0));
    }
  }

  private static Stream<Simulation> runs(CacheKind cache, ConsumerFactory consumers) {
    return IntStream.range(0, 1000)
        .mapToObj(seed -> new Simulation(seed, "deliver", cache, consumers).run(STEPS));
  }

  private interface Filter {
    List<ConsumerRecord<String, String>> apply(
        List<ConsumerRecord<String, String>> records,
        UnaryOperator<List<ConsumerRecord<String, String>>> ours);
  }

  private static ConsumerFactory filtering(Filter filter) {
    return (runtime, settings, clock) ->
        new TestConsumer(runtime, settings, clock) {
          @Override
          List<ConsumerRecord<String, String>> deliver(
              List<ConsumerRecord<String, String>> records) {
            return filter.apply(records, super::deliver);
          }
        };
  }
}
