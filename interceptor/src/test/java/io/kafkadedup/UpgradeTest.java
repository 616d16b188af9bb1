package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.FakeCache.Storage;
import io.kafkadedup.Simulation.ConsumerFactory;
import io.kafkadedup.SimulationSetup.CacheKind;
import io.kafkadedup.internal.cache.journal.SimulatedTopic;
import io.kafkadedup.internal.cache.journal.SimulatedTopic.Client;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * This version on a cache that an earlier release has written to, or still does. The files in
 * {@code upgrade/} hold what those releases stored, as a key and a value in hexadecimal on each
 * line.
 */
class UpgradeTest extends ConsumerFixture {
  private static final String BILLING = "group.id=billing";

  private final Storage storage = new Storage(clock::get);
  private final SimulatedTopic topic = new SimulatedTopic(1, clock::get);
  private boolean usesJournal;

  @Override
  Map<String, Object> cache() {
    return usesJournal ? topic.new Client().settings() : storage.settings();
  }

  @Test
  void honoursTheIdsCommitsAndInDoubtRangesOf010() throws IOException {
    storage.load(stored("cache-0.1.0"));

    assertThat(consumer(BILLING).poll("f@5 a@6 c@7 d@8 e@9 f@10")).isEqualTo("f@5 d@8");
  }

  @Test
  void honoursTheCommitsOf010InAReplay() throws IOException {
    storage.load(stored("cache-0.1.0"));

    assertThat(consumer(BILLING, "dedup.redelivery=drop_committed").poll("a@0 c@2 f@5"))
        .isEqualTo("f@5");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void honoursTheIdsTombstonesAndInDoubtRangesOf020ThroughLaterRestarts(boolean journal)
      throws IOException {
    load020(journal);
    for (int restart = 0; restart < 10; restart++) {
      try (TestConsumer consumer = process(BILLING)) {
        assertThat(consumer.poll("b@7 new@8")).isEqualTo("new@8");
      }
    }

    assertThat(process(BILLING).poll("k/a@9 c@10 d@11 e@12 f@13")).isEqualTo("k/a@9 d@11");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void honoursTheTrailingDuplicatesOf020AndDeletesThemOnceCommitted(boolean journal)
      throws IOException {
    load020(journal);
    storage.remove(key -> !key.contains(":progress:"));
    letPass(ofHours(50));
    TestConsumer consumer = consumer(BILLING);

    assertThat(consumer.poll("b@7")).isEmpty();
    consumer.commit(8);
    assertThat(storage.keys()).noneMatch(key -> key.contains(":tail:"));
  }

  /** The stored ids never expire here, and the tombstone's entry would not outlive them. */
  @Test
  void trustsTheIdsOf020ForNoLongerThanItsOwnTtl() throws IOException {
    load020(false);
    TestConsumer consumer = consumer(BILLING);
    consumer.poll("-e@7");
    letPass(ofMinutes(59));
    assertThat(consumer.poll("c@8")).isEmpty();
    letPass(ofMinutes(1));

    assertThat(consumer.poll("e@9")).isEqualTo("e@9");
  }

  @Test
  @Tag("full")
  void release010WorksBesideThisOne(@TempDir Path directory) throws Exception {
    try (ReleaseClassLoader release =
        ReleaseClassLoader.build(ReleaseClassLoader.V0_1_0, directory)) {
      try (TestConsumer crashed = release.consumer(settings(BILLING), clock::get);
          TestConsumer next = release.consumer(settings(BILLING), clock::get)) {
        crashed.poll("a@0 b@1");
        crashed.commit(2);
        crashed.poll("c@2 d@3 e@4");
        next.poll("c@2 e@4");
        next.commit(5);
        next.poll("f@5");
      }
      assertThat(storage.dump()).isEqualTo(stored("cache-0.1.0"));

      losesNoMoreInAMixedGroup(release, false, CacheKind.SHARED, CacheKind.FAULTY_SHARED);
    }
  }

  @Test
  @Tag("full")
  void release020WorksBesideThisOne(@TempDir Path directory) throws Exception {
    try (ReleaseClassLoader release =
        ReleaseClassLoader.build(ReleaseClassLoader.V0_2_0, directory)) {
      storeWith020(release);
      assertThat(storage.dump()).isEqualTo(stored("cache-0.2.0"));

      losesNoMoreInAMixedGroup(
          release,
          true,
          CacheKind.SHARED,
          CacheKind.FAULTY_SHARED,
          CacheKind.JOURNAL,
          CacheKind.FAULTY_JOURNAL);
    }
  }

  /** The journal's file has the same steps. Its bytes differ at each run, by the writers' ids. */
  private void storeWith020(ReleaseClassLoader release) {
    try (TestConsumer crashed = release.consumer(settings(BILLING), clock::get)) {
      crashed.poll("k/a@0 b@1 -k@2");
      crashed.commit(3);
      crashed.poll("c@3 d@4 e@5");
    }
    letPass(ofSeconds(1));
    try (TestConsumer next = release.consumer(settings(BILLING), clock::get)) {
      next.poll("c@3 e@5");
      next.poll("f@6 b@7");
      next.commit(7);
    }
  }

  /** A seed counts unless the release loses a record to it on its own. */
  private static void losesNoMoreInAMixedGroup(
      ReleaseClassLoader release, boolean is020, CacheKind... caches) {
    ConsumerFactory old = (runtime, settings, clock) -> release.consumer(settings, clock);
    List<String> faults = new ArrayList<>();
    int compared = 0;
    try (MutedLogs unused = new MutedLogs()) {
      for (String mode : List.of("deliver", "drop_committed", "drop_processed")) {
        for (int seed = 0; seed < 400; seed++) {
          Random random = new Random(seed);
          ConsumerFactory mixed =
              (runtime, settings, clock) ->
                  random.nextBoolean()
                      ? release.consumer(settings, clock)
                      : new TestConsumer(runtime, settings, clock);
          CacheKind cache = caches[seed % caches.length];
          var alone =
              new Simulation(seed, mode, cache, old, setup -> setup.forRelease(is020))
                  .run(400)
                  .model;
          var beside =
              new Simulation(seed, mode, cache, mixed, setup -> setup.forRelease(is020))
                  .run(400)
                  .model;
          if (alone.lost().isEmpty()) {
            compared++;
            if (!beside.lost().isEmpty() || (is020 && !beside.deletedRows().isEmpty())) {
              faults.add(
                  mode + " " + cache + " " + seed + " " + beside.lost() + beside.deletedRows());
            }
          }
        }
      }
    }
    assertThat(faults).isEmpty();
    assertThat(compared).isGreaterThan(1100);
  }

  private void load020(boolean journal) throws IOException {
    usesJournal = journal;
    if (!journal) {
      storage.load(stored("cache-0.2.0"));
      return;
    }
    for (String line : stored("journal-0.2.0").lines().toList()) {
      String[] parts = line.split(" ", -1);
      topic.add(HexFormat.of().parseHex(parts[0]), HexFormat.of().parseHex(parts[1]));
    }
  }

  private static String stored(String name) throws IOException {
    try (InputStream in = UpgradeTest.class.getResourceAsStream("/upgrade/" + name + ".hex")) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
