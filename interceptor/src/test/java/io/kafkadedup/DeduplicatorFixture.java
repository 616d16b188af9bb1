package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.Deduplicator.Options;
import io.kafkadedup.internal.wiring.DedupRuntime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;

/** Makes deduplicators of one namespace, and callers that stay in their action. */
abstract class DeduplicatorFixture {
  static final Duration TIMEOUT = Duration.ofMinutes(1);
  static final Options NO_WAIT = Options.defaults().withWait(Duration.ZERO);

  final AtomicLong clock = new AtomicLong(1_800_000_000_000L);
  final AtomicInteger runs = new AtomicInteger();
  final ExecutorService threads = Executors.newCachedThreadPool();
  final String namespace = UUID.randomUUID().toString();
  private final DedupRuntime runtime = new DedupRuntime();
  private final List<Deduplicator> made = new ArrayList<>();

  /** The settings that choose the cache. */
  abstract Map<String, String> cache();

  @AfterEach
  void closeAll() {
    threads.shutdownNow();
    made.forEach(Deduplicator::close);
  }

  /** Settings are {@code NAME=VALUE}. */
  Deduplicator deduplicator(String... settings) {
    Map<String, String> all = new HashMap<>(cache());
    all.putAll(Map.of("namespace", namespace, "retry.base.wait", "1ms", "retry.max.wait", "10ms"));
    for (String setting : settings) {
      String[] parts = setting.split("=", 2);
      all.put(parts[0], parts[1]);
    }
    Deduplicator deduplicator = new Deduplicator(runtime, all, clock::get);
    made.add(deduplicator);
    return deduplicator;
  }

  /** A caller on another thread, inside its action from now until {@link #end} is completed. */
  final class LeaseHolder {
    final CompletableFuture<Void> end = new CompletableFuture<>();
    final Future<Boolean> call;

    LeaseHolder(Deduplicator deduplicator, Object id, Options options) {
      CompletableFuture<Void> inside = new CompletableFuture<>();
      Deduplicator.Action<Exception> action =
          () -> {
            inside.complete(null);
            end.get();
          };
      call = threads.submit(() -> deduplicator.once(id, options, action));
      assertThat(inside).succeedsWithin(TIMEOUT);
    }

    void succeed() {
      end.complete(null);
      assertThat(call).succeedsWithin(TIMEOUT).isEqualTo(true);
    }

    void fail() {
      end.completeExceptionally(new IllegalStateException());
      assertThat(call).failsWithin(TIMEOUT);
    }
  }
}
