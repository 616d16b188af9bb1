package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.FakeCache.Storage;
import io.kafkadedup.internal.cache.journal.SimulatedTopic;
import io.kafkadedup.internal.cache.journal.SimulatedTopic.Client;
import io.kafkadedup.internal.wiring.DedupRuntime;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Measures the table in docs/guarantees.md. A consumer handles 1,000 ids in polls of 50, something
 * happens, and then the producer sends them all again.
 */
class PassingCopiesTest {
  private static final int IDS = 1000;
  private static final int POLL = 50;

  private enum Cache {
    LOCAL,
    SHARED,
    JOURNAL
  }

  private static final Map<String, Consumer<Run>> EVENTS = new LinkedHashMap<>();

  static {
    EVENTS.put("Nothing", run -> run.handleAll());
    EVENTS.put(
        "The consumer is closed and created again", run -> run.handleAll().stop().start(false));
    EVENTS.put("The process is restarted", run -> run.handleAll().stop().start(true));
    EVENTS.put(
        "The process is killed with a poll uncommitted",
        run ->
            run.handle(0, IDS - POLL, true)
                .handle(IDS - POLL, IDS, false)
                .start(true)
                .reread(IDS - POLL));
    EVENTS.put(
        "The process is killed after a commit, before the cache hears of it",
        run -> run.handle(0, IDS - POLL, true).handle(IDS - POLL, IDS, false).start(true));
    EVENTS.put(
        "The process is restarted, and commits are made in transactions",
        run -> run.handle(0, IDS, false).stop().start(true));
    EVENTS.put(
        "An eager rebalance, after which the last poll is read again",
        run ->
            run.handle(0, IDS - POLL, true)
                .handle(IDS - POLL, IDS, false)
                .rebalance()
                .reread(IDS - POLL));
    EVENTS.put(
        "A cooperative rebalance, with the last poll uncommitted",
        run ->
            run.cooperative()
                .handle(0, IDS - POLL, true)
                .handle(IDS - POLL, IDS, false)
                .rebalance());
    EVENTS.put("The partition moves to another process", run -> run.handleAll().start(true));
    EVENTS.put(
        "The same, with transaction markers and a tombstone of another key",
        run -> run.transactional().handleAll().tombstone().start(true));
    EVENTS.put(
        "A transaction is aborted while the process is down",
        run -> run.transactional().handleAll().stop().skip(20).start(true));
    EVENTS.put(
        "A topic with tombstones is compacted while the process is down",
        run -> run.handleAll().tombstone().stop().skip(500).start(true));
    EVENTS.put("The same, after a kill", run -> run.handleAll().tombstone().skip(500).start(true));
    EVENTS.put("A seek back by one", run -> run.handleAll().reread(IDS - 1));
    EVENTS.put(
        "One record in ten fails once; the application commits up to it and seeks back",
        run -> run.transactional().failEvery(10, true));
    EVENTS.put(
        "One record in a hundred fails once; it seeks back, and commits after every 500",
        run -> run.failEvery(100, false));
  }

  /** One partition, and its consumers in turn. */
  private static final class Run implements AutoCloseable {
    private final Cache cache;
    private final BiFunction<Map<String, Object>, LongSupplier, TestConsumer> consumers;
    private final AtomicLong clock = new AtomicLong(1_800_000_000_000L);
    private final Storage storage = new Storage(clock::get);
    private final SimulatedTopic topic = new SimulatedTopic(1, clock::get);
    private final List<TestConsumer> started = new ArrayList<>();
    private final Map<String, Object> settings =
        new HashMap<>(
            Map.of("dedup.unique.key", "header:id", "group.id", UUID.randomUUID().toString()));
    private TestConsumer consumer;
    private int stride = 1;
    private long skipped;

    Run(Cache cache, BiFunction<Map<String, Object>, LongSupplier, TestConsumer> consumers) {
      this.cache = cache;
      this.consumers = consumers;
      start(true);
    }

    /** A new process has a new local cache, for which a new group stands. */
    Run start(boolean newProcess) {
      switch (cache) {
        case LOCAL -> settings.compute("group.id", (name, old) -> newProcess ? old + "+" : old);
        case SHARED -> settings.putAll(storage.settings());
        case JOURNAL -> settings.putAll(topic.new Client().settings());
      }
      clock.addAndGet(1000);
      consumer = consumers.apply(settings, clock::get);
      consumer.rebalance(2, false, false);
      started.add(consumer);
      return this;
    }

    Run cooperative() {
      settings.put("partition.assignment.strategy", CooperativeStickyAssignor.class.getName());
      return start(true);
    }

    /** A marker follows each record. */
    Run transactional() {
      stride = 2;
      return this;
    }

    Run handleAll() {
      return handle(0, IDS, true);
    }

    Run handle(int from, int to, boolean commits) {
      for (int start = from; start < to; start += POLL) {
        int end = Math.min(to, start + POLL);
        poll(start, end, 0);
        if (commits) {
          consumer.commit(offsetOf(end - 1) + 1);
        }
      }
      return this;
    }

    Run reread(int from) {
      return handle(from, IDS, true);
    }

    Run failEvery(int ids, boolean commitsUpToIt) {
      consumer.commit(0);
      int position = 0;
      for (int failed = ids / 2; failed < IDS; failed += ids) {
        handle(position, failed - 1, false);
        poll(failed - 1, Math.min(IDS, failed + POLL), 0);
        position = failed;
        if (commitsUpToIt || failed % 500 == 500 - ids / 2) {
          consumer.commit(offsetOf(failed));
        }
      }
      return handle(position, IDS, true);
    }

    Run tombstone() {
      consumer.poll("-other@" + offsetOf(IDS));
      consumer.commit(offsetOf(IDS) + 1);
      return skip(stride);
    }

    Run skip(int offsets) {
      skipped += offsets;
      return this;
    }

    Run rebalance() {
      consumer.rebalance(1, true, false);
      return this;
    }

    Run stop() {
      consumer.close();
      return this;
    }

    int percentThatPassesWhenSentAgain() {
      int passed = 0;
      for (int start = 0; start < IDS; start += POLL) {
        passed += poll(start, start + POLL, offsetOf(IDS) + skipped);
      }
      return (100 * passed + IDS - 1) / IDS;
    }

    private int poll(int from, int to, long baseOffset) {
      return consumer
          .deliver(
              IntStream.range(from, to)
                  .mapToObj(
                      id ->
                          TestConsumer.record(
                              "orders", 0, baseOffset + offsetOf(id), "id" + id, "v"))
                  .toList())
          .size();
    }

    private long offsetOf(int id) {
      return (long) stride * id;
    }

    @Override
    public void close() {
      started.forEach(TestConsumer::close);
    }
  }

  @AutoClose final MutedLogs silence = new MutedLogs();
  private final DedupRuntime runtime = TestConsumer.newRuntime();

  @Test
  void theManualHasTheSharesThatPass() throws IOException {
    StringBuilder table = new StringBuilder();
    EVENTS.forEach(
        (name, event) -> {
          table.append("| ").append(name);
          for (Cache cache : Cache.values()) {
            table.append(" | ").append(measure(cache, event, this::ours)).append('%');
          }
          table.append(" |\n");
        });

    assertThat(Files.readString(Path.of("../docs/guarantees.md"))).contains(table);
  }

  @Test
  @Tag("full")
  void noMorePassThanWithRelease020(@TempDir Path directory) throws Exception {
    try (ReleaseClassLoader release =
        ReleaseClassLoader.build(ReleaseClassLoader.V0_2_0, directory)) {
      for (Cache cache : Cache.values()) {
        EVENTS.forEach(
            (name, event) ->
                assertThat(measure(cache, event, this::ours))
                    .as("%s, %s", name, cache)
                    .isLessThanOrEqualTo(measure(cache, event, release::consumer)));
      }
    }
  }

  private TestConsumer ours(Map<String, Object> settings, LongSupplier clock) {
    return new TestConsumer(runtime, settings, clock);
  }

  private static int measure(
      Cache cache,
      Consumer<Run> event,
      BiFunction<Map<String, Object>, LongSupplier, TestConsumer> consumers) {
    try (Run run = new Run(cache, consumers)) {
      event.accept(run);
      return run.percentThatPassesWhenSentAgain();
    }
  }
}
