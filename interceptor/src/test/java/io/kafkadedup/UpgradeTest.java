package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.FakeCache.Storage;
import io.kafkadedup.Simulation.CacheKind;
import io.kafkadedup.Simulation.Subjects;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** This version on a cache that version 0.1.0 has written to, or still does. */
class UpgradeTest extends ConsumerFixture {
  /** The keys and values that 0.1.0 leaves in {@link #theFirstReleaseWorksBesideThisOne}. */
  private static final String WRITTEN =
      """
      6b64313a7a6f496677791c9f2af6edfdf102174a2dbe 37d3e62a000380a0f1c2b13426
      6b64313a7a6f496677793a70726f67726573733a33376433653632613a6f72646572733a303a62696c6c696e67 \
      000001a3185c5001000000000000000601000001a3185c500100000000000000\
      050001000001a3185c5001000000000000000300000000000000046138fbb2
      6b64313a7a6f496677799ec92bd393f1a5fab98816bf 37d3e62a000280a0f1c2b13492
      6b64313a7a6f49667779ad6d4e6b519373d3712e924b 37d3e62a000180a0f1c2b1340f
      6b64313a7a6f49667779d65cfacd9d10645d3b86d93b 37d3e62a000581a0f1c2b134b9
      6b64313a7a6f49667779e85575b4ffc9be57958c1871 37d3e62a000080a0f1c2b134bb
      6b64313a7a6f49667779ed87b4a735f6fb856dccb76f 37d3e62a000480a0f1c2b134a8
      """;

  private final Storage storage = new Storage(clock::get);

  @Override
  Map<String, Object> cache() {
    return storage.settings();
  }

  @Test
  void honoursTheIdsCommitsAndInDoubtRangesThatTheFirstReleaseStored() {
    storage.load(WRITTEN);
    assertThat(consumer("group.id=billing").poll("f@5 a@6 c@7 d@8 e@9 f@10")).isEqualTo("f@5 d@8");
  }

  @Test
  void honoursItsCommitsInAReplay() {
    storage.load(WRITTEN);
    assertThat(consumer("group.id=billing", "dedup.redelivery=drop_committed").poll("a@0 c@2 f@5"))
        .isEqualTo("f@5");
  }

  @Test
  @Tag("full")
  void theFirstReleaseWorksBesideThisOne(@TempDir Path directory) throws Exception {
    try (Release010ClassLoader release = Release010ClassLoader.build(directory)) {
      try (TestConsumer crashed = release.consumer(settings("group.id=billing"), clock::get);
          TestConsumer next = release.consumer(settings("group.id=billing"), clock::get)) {
        crashed.poll("a@0 b@1");
        crashed.commit(2);
        crashed.poll("c@2 d@3 e@4");
        next.poll("c@2 e@4");
        next.commit(5);
        next.poll("f@5");
      }
      assertThat(storage.dump()).isEqualTo(WRITTEN);
      readsACheckpointWithEveryNewField(release);
      losesNoMoreInAMixedGroup(release);
    }
  }

  private void readsACheckpointWithEveryNewField(Release010ClassLoader release) {
    try (TestConsumer ours = consumer()) {
      ours.poll("a@0 -k@2 b@3 b@4");
      ours.commit(4);
      ours.poll("x@5 b@6");
    }
    try (TestConsumer theirs = release.consumer(settings(), clock::get)) {
      assertThat(theirs.poll("b@4 b@6 a@7 x@8")).isEqualTo("x@8");
    }
  }

  private static void losesNoMoreInAMixedGroup(Release010ClassLoader release) {
    Subjects old =
        (process, settings, clock) -> new SimulatedConsumer(release.consumer(settings, clock));
    int compared = 0;
    try (MutedLogs unused = new MutedLogs()) {
      for (String mode : new String[] {"deliver", "drop_committed", "drop_processed"}) {
        for (int seed = 0; seed < 300; seed++) {
          Random random = new Random(seed);
          Subjects mixed =
              (process, settings, clock) ->
                  (random.nextBoolean() ? old : SimulatedConsumer.OURS)
                      .start(process, settings, clock);
          CacheKind cache = seed % 2 == 0 ? CacheKind.OWN : CacheKind.FAULTY;
          var alone = new Simulation(seed, mode, cache, old).gently().run(400);
          var beside = new Simulation(seed, mode, cache, mixed).gently().run(400);
          if (alone.lost().isEmpty()) {
            assertThat(beside.lost()).as("%s with seed %d", mode, seed).isEmpty();
            compared++;
          }
        }
      }
    }
    assertThat(compared).isGreaterThan(850);
  }
}
