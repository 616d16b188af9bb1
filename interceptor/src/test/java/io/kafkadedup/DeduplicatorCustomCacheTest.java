package io.kafkadedup;

import static io.kafkadedup.Deduplicator.Status.DONE;
import static io.kafkadedup.Deduplicator.Status.FREE;
import static io.kafkadedup.Deduplicator.Status.IN_PROGRESS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.kafkadedup.Deduplicator.Keep;
import io.kafkadedup.FakeCache.Storage;
import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.Swap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The contract on a user's own cache, the stored format, and faults at chosen moments. */
class DeduplicatorCustomCacheTest extends DeduplicatorContract {
  private static volatile Storage current;

  private final Storage storage = new Storage(clock::get);

  @BeforeEach
  void handOverStorage() {
    current = storage;
  }

  @Override
  Map<String, String> cache() {
    return Map.of("cache.method", TestIdCache.class.getName());
  }

  @Test
  void isNotMisledWhenEveryWriteIsAppliedAndItsFirstReplyLost() {
    Deduplicator deduplicator = deduplicator();
    AtomicInteger calls = new AtomicInteger();
    storage.behaviour =
        (s, swaps) -> {
          s.apply(swaps);
          if (calls.incrementAndGet() % 2 == 1) {
            throw new IllegalStateException();
          }
        };

    assertThat(deduplicator.once("a", NO_WAIT, Keep.text(), () -> "first").ran()).isTrue();
    assertThat(deduplicator.once("a", NO_WAIT, Keep.text(), () -> "again").value())
        .contains("first");
    assertThat(deduplicator.markDone("b")).isTrue();
    assertThat(deduplicator.forget("b")).isTrue();
    assertThat(deduplicator.status("b")).isEqualTo(FREE);
  }

  @Test
  void keepsALeaseForManyTimesItsLengthThoughRenewalsFail() {
    Deduplicator deduplicator = deduplicator();
    LeaseHolder holder =
        new LeaseHolder(deduplicator, "a", NO_WAIT.withLease(Duration.ofMillis(100)));
    AtomicInteger renewals = new AtomicInteger();
    storage.behaviour =
        (s, swaps) -> {
          if (swaps.get(0).value() != null) {
            clock.addAndGet(25);
            if (renewals.incrementAndGet() % 3 != 0) {
              throw new IllegalStateException();
            }
          }
          s.apply(swaps);
        };
    await()
        .atMost(TIMEOUT)
        .pollInterval(Duration.ofMillis(5))
        .failFast(() -> deduplicator.status("a") != IN_PROGRESS)
        .until(() -> renewals.get() > 12);
    holder.succeed();
  }

  /** With a call for each, a slow cache could not renew many leases before they expire. */
  @Test
  void renewsAllLeasesThatAreDueInOneCall() {
    Deduplicator deduplicator = deduplicator();
    List<LeaseHolder> holders =
        IntStream.range(0, 20)
            .mapToObj(
                id -> new LeaseHolder(deduplicator, id, NO_WAIT.withLease(Duration.ofMillis(100))))
            .toList();
    AtomicInteger largestCall = new AtomicInteger();
    storage.behaviour =
        (s, swaps) -> {
          // A cache that answers only when all leases are due again.
          long start = System.nanoTime();
          await()
              .pollInterval(Duration.ofMillis(5))
              .until(() -> System.nanoTime() - start > 25_000_000);
          largestCall.accumulateAndGet(swaps.size(), Math::max);
          s.apply(swaps);
        };

    await().atMost(Duration.ofSeconds(10)).until(() -> largestCall.get() == holders.size());
    storage.behaviour = Storage::apply;
    holders.forEach(LeaseHolder::succeed);
  }

  @Test
  void bringsBackNoLeaseThatIsGivenUpDuringItsRenewal() {
    Deduplicator deduplicator = deduplicator();
    LeaseHolder holder =
        new LeaseHolder(deduplicator, "a", NO_WAIT.withLease(Duration.ofMillis(100)));
    CompletableFuture<Void> renewing = new CompletableFuture<>();
    CompletableFuture<Void> answer = new CompletableFuture<>();
    storage.behaviour =
        (s, swaps) -> {
          if (swaps.get(0).value() != null) {
            renewing.complete(null);
            answer.join();
          }
          s.apply(swaps);
        };
    assertThat(renewing).succeedsWithin(TIMEOUT);
    holder.end.completeExceptionally(new IllegalStateException());
    assertThat(holder.call)
        .failsWithin(Duration.ofMillis(100))
        .withThrowableOfType(TimeoutException.class);
    answer.complete(null);

    holder.fail();
    assertThat(deduplicator.status("a")).isEqualTo(FREE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "D", "Done, says another program", "X12345678"})
  void runsTheActionOverAnUnreadableValue(String garbage) {
    Deduplicator deduplicator = deduplicator();
    deduplicator.markDone("a");
    storage.overwriteAll(garbage.getBytes(UTF_8));

    assertThat(deduplicator.status("a")).isEqualTo(FREE);
    assertThat(deduplicator.once("a", () -> {})).isTrue();
    assertThat(deduplicator.status("a")).isEqualTo(DONE);
  }

  @Test
  void writesTheDocumentedKeyAndValues() {
    List<Swap> written = new ArrayList<>();
    storage.behaviour = (s, swaps) -> written.addAll(swaps);
    Deduplicator deduplicator = deduplicator("namespace=billing");
    deduplicator.once("order-1", Keep.text(), () -> "ok");
    deduplicator.once("order-1", () -> {});

    HexFormat hex = HexFormat.of();
    assertThat(written)
        .extracting(swap -> hex.formatHex(swap.key()))
        .containsOnly(
            hex.formatHex("kd1:zoIfwy:once:".getBytes(UTF_8)) + "a130d97018f88e12339d982d");
    assertThat(String.join(" ", written.stream().map(w -> hex.formatHex(w.value())).toList()))
        .matches("4c(.{16}) 52\\1" + "6f6b 4c(.{16}) 44\\2");
  }

  @Test
  void readsTheDocumentedValues() {
    Deduplicator deduplicator = deduplicator();
    deduplicator.markDone("a");
    storage.overwriteAll(HexFormat.of().parseHex("4c0102030405060708"));
    assertThat(deduplicator.status("a")).isEqualTo(IN_PROGRESS);
    storage.overwriteAll(HexFormat.of().parseHex("440102030405060708"));
    assertThat(deduplicator.once("a", Keep.text(), () -> "again").value()).isEmpty();
    storage.overwriteAll(HexFormat.of().parseHex("5201020304050607086f6b"));
    assertThat(deduplicator.once("a", Keep.text(), () -> "again").value()).contains("ok");
  }

  @Test
  void leavesTheIdDoneWhenItsResultCannotBeDecoded() {
    Deduplicator deduplicator = deduplicator();
    deduplicator.once("a", Keep.text(), () -> "no number");
    Keep<Integer> number = Keep.of(n -> new byte[0], b -> Integer.valueOf(new String(b, UTF_8)));

    assertThatThrownBy(() -> deduplicator.once("a", number, runs::incrementAndGet))
        .isInstanceOf(NumberFormatException.class);
    assertThat(deduplicator.status("a")).isEqualTo(DONE);
  }

  public static final class TestIdCache implements IdCache {
    private final Storage storage = current;
    private final AtomicInteger inside = new AtomicInteger();

    @Override
    public void swap(List<Swap> swaps) {
      try {
        assertThat(inside.incrementAndGet()).as("threads in the cache").isOne();
        storage.behaviour.accept(storage, swaps);
      } finally {
        inside.decrementAndGet();
      }
    }
  }
}
