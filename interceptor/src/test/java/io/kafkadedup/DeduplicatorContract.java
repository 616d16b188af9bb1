package io.kafkadedup;

import static io.kafkadedup.Deduplicator.Status.DONE;
import static io.kafkadedup.Deduplicator.Status.FREE;
import static io.kafkadedup.Deduplicator.Status.IN_PROGRESS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.kafkadedup.Deduplicator.InProgressException;
import io.kafkadedup.Deduplicator.Keep;
import io.kafkadedup.Deduplicator.Options;
import io.kafkadedup.Deduplicator.Result;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.junit.jupiter.api.Test;

/** What the API does on every cache. */
abstract class DeduplicatorContract extends DeduplicatorFixture {
  /** Too long to be renewed within a test. */
  private static final Options LONG_LEASE = NO_WAIT.withLease(Duration.ofHours(1));

  /** Ages what the cache holds. */
  void pass(Duration time) {
    clock.addAndGet(time.toMillis());
  }

  @Test
  void runsAnActionOnceForEachId() {
    Deduplicator deduplicator = deduplicator();
    assertThat(deduplicator.once("42", runs::incrementAndGet)).isTrue();
    assertThat(deduplicator.once(42L, runs::incrementAndGet)).isFalse();
    assertThat(deduplicator.once("042", runs::incrementAndGet)).isTrue();
    assertThat(runs).hasValue(2);
  }

  @Test
  void letsOneIdStandForAWholeBatch() {
    Deduplicator deduplicator = deduplicator();
    assertThat(deduplicator.once(List.of("ab", "c"), () -> {})).isTrue();
    assertThat(deduplicator.once(List.of("ab", "c"), () -> {})).isFalse();
    assertThat(deduplicator.once(List.of("a", "bc"), () -> {})).isTrue();
    assertThat(deduplicator.status("ab")).isEqualTo(FREE);
  }

  @Test
  void sharesIdsWithinANamespaceEvenAfterAClose() {
    try (Deduplicator first = deduplicator()) {
      first.once("a", () -> {});
    }
    assertThat(deduplicator().status("a")).isEqualTo(DONE);
    assertThat(deduplicator("namespace=other" + namespace).status("a")).isEqualTo(FREE);
  }

  @Test
  void freesTheIdAndThrowsWhatTheActionThrew() {
    Deduplicator deduplicator = deduplicator();
    IOException checked = new IOException();
    Error error = new StackOverflowError();

    assertThatThrownBy(() -> deduplicator.once("a", NO_WAIT, () -> raise(checked)))
        .isSameAs(checked);
    assertThatThrownBy(() -> deduplicator.once("a", NO_WAIT, () -> raise(error))).isSameAs(error);
    assertThat(deduplicator.once("a", NO_WAIT, () -> {})).isTrue();
  }

  @Test
  void recordsASuccessOnAnInterruptedThread() {
    Deduplicator deduplicator = deduplicator();
    deduplicator.once("a", () -> Thread.currentThread().interrupt());
    assertThat(Thread.interrupted()).isTrue();
    assertThat(deduplicator.status("a")).isEqualTo(DONE);
  }

  @Test
  void tellsOthersThatAnIdIsInProgressAndLetsNoneOfThemUndoIt() {
    Deduplicator other = deduplicator();
    LeaseHolder holder = new LeaseHolder(deduplicator(), "a", NO_WAIT);
    Options briefly = NO_WAIT.withWait(Duration.ofMillis(20));

    assertThatThrownBy(() -> other.once("a", NO_WAIT, runs::incrementAndGet))
        .isInstanceOf(InProgressException.class);
    assertThatThrownBy(() -> other.once("a", briefly, runs::incrementAndGet))
        .isInstanceOf(InProgressException.class);
    assertThatThrownBy(() -> other.forget("a")).isInstanceOf(InProgressException.class);
    assertThatThrownBy(() -> other.markDone("a")).isInstanceOf(InProgressException.class);
    assertThat(other.status("a")).isEqualTo(IN_PROGRESS);
    holder.succeed();
    assertThat(other.status("a")).isEqualTo(DONE);
    assertThat(runs).hasValue(0);
  }

  @Test
  void aWaitingCallerSkipsAfterASuccessAndTakesOverAfterAFailure() {
    Deduplicator deduplicator = deduplicator();
    LeaseHolder succeeding = new LeaseHolder(deduplicator, "a", NO_WAIT);
    LeaseHolder failing = new LeaseHolder(deduplicator, "b", NO_WAIT);
    FutureTask<Boolean> afterSuccess = new FutureTask<>(() -> deduplicator.once("a", () -> {}));
    FutureTask<Boolean> afterFailure = new FutureTask<>(() -> deduplicator.once("b", () -> {}));
    startAndAwaitPause(afterSuccess);
    startAndAwaitPause(afterFailure);

    succeeding.succeed();
    failing.fail();

    assertThat(afterSuccess).succeedsWithin(TIMEOUT).isEqualTo(false);
    assertThat(afterFailure).succeedsWithin(TIMEOUT).isEqualTo(true);
  }

  @Test
  void racingCallersRunEachActionOnceAndAllGetItsResult() throws Exception {
    List<Deduplicator> deduplicators = List.of(deduplicator(), deduplicator());
    AtomicIntegerArray counts = new AtomicIntegerArray(100);
    List<Callable<List<String>>> callers = new ArrayList<>();
    for (int caller = 0; caller < 8; caller++) {
      Deduplicator own = deduplicators.get(caller % 2);
      callers.add(
          () -> {
            List<String> results = new ArrayList<>();
            for (int i = 0; i < counts.length(); i++) {
              int id = i;
              Result<String> result =
                  own.once(id, Keep.text(), () -> "run " + counts.incrementAndGet(id));
              results.add(result.value().orElseThrow());
            }
            return results;
          });
    }
    for (Future<List<String>> results : threads.invokeAll(callers)) {
      assertThat(results.get()).isEqualTo(Collections.nCopies(counts.length(), "run 1"));
    }
  }

  @Test
  void renewsALeaseThatHasRunOutWhileTheActionGoesOn() {
    Deduplicator deduplicator = deduplicator();
    LeaseHolder holder =
        new LeaseHolder(deduplicator, "a", NO_WAIT.withLease(Duration.ofMillis(200)));
    for (int round = 0; round < 2; round++) {
      pass(Duration.ofMinutes(1));
      await().atMost(TIMEOUT).until(() -> deduplicator.status("a") == IN_PROGRESS);
    }
    holder.succeed();
  }

  @Test
  void aLateFinisherCannotUndoANewerHolder() {
    Deduplicator deduplicator = deduplicator();
    LeaseHolder lateFailure = new LeaseHolder(deduplicator, "a", LONG_LEASE);
    pass(Duration.ofHours(2));
    LeaseHolder lateSuccess = new LeaseHolder(deduplicator, "a", LONG_LEASE);
    pass(Duration.ofHours(2));
    LeaseHolder newest = new LeaseHolder(deduplicator, "a", LONG_LEASE);

    lateFailure.fail();
    lateSuccess.succeed();

    assertThat(deduplicator.status("a")).isEqualTo(IN_PROGRESS);
    newest.succeed();
    assertThat(deduplicator.status("a")).isEqualTo(DONE);
  }

  @Test
  void aLateFailureLeavesANewerResultAlone() {
    Deduplicator deduplicator = deduplicator();
    LeaseHolder late = new LeaseHolder(deduplicator, "a", LONG_LEASE);
    pass(Duration.ofHours(2));
    deduplicator.once("a", Keep.text(), () -> "newer");

    late.fail();

    assertThat(deduplicator.once("a", Keep.text(), () -> "again").value()).contains("newer");
  }

  @Test
  void aLateSuccessCountsIfNobodyTookOver() {
    Deduplicator deduplicator = deduplicator();
    LeaseHolder late = new LeaseHolder(deduplicator, "a", LONG_LEASE);
    pass(Duration.ofHours(2));
    late.succeed();
    assertThat(deduplicator.status("a")).isEqualTo(DONE);
  }

  @Test
  void remembersForTheTtlOfTheCallOrElseOfTheSettingsAndCopiesDoNotExtendIt() {
    Deduplicator deduplicator = deduplicator("ttl=2h");
    deduplicator.once("short", NO_WAIT.withTtl(Duration.ofHours(1)), () -> {});
    deduplicator.once("usual", () -> {});
    deduplicator.markDone("long", Duration.ofHours(3));

    pass(Duration.ofMinutes(90));
    assertThat(deduplicator.status("short")).isEqualTo(FREE);
    assertThat(deduplicator.once("usual", () -> {})).isFalse();
    assertThat(deduplicator.markDone("usual")).isFalse();
    pass(Duration.ofMinutes(60));
    assertThat(deduplicator.status("usual")).isEqualTo(FREE);
    assertThat(deduplicator.status("long")).isEqualTo(DONE);
  }

  @Test
  void periodicClearingEndsDoneIdsButNoLease() {
    Deduplicator deduplicator = deduplicator("enable.cache.clear=true", "clear.cache.ms=600000");
    deduplicator.markDone("done");
    LeaseHolder holder = new LeaseHolder(deduplicator, "running", LONG_LEASE);
    pass(Duration.ofMinutes(11));
    assertThat(deduplicator.status("done")).isEqualTo(FREE);
    assertThat(deduplicator.status("running")).isEqualTo(IN_PROGRESS);
    holder.succeed();
  }

  @Test
  void handsTheResultToLaterCallers() {
    Deduplicator deduplicator = deduplicator();
    Keep<Integer> number =
        Keep.of(n -> n.toString().getBytes(UTF_8), b -> Integer.valueOf(new String(b, UTF_8)));
    Result<Integer> first = deduplicator.once("a", number, runs::incrementAndGet);
    Result<Integer> later = deduplicator.once("a", number, runs::incrementAndGet);

    assertThat(List.of(first.ran(), later.ran())).containsExactly(true, false);
    assertThat(List.of(first, later)).allSatisfy(r -> assertThat(r.value()).contains(1));
    deduplicator.once("empty", Keep.text(), () -> "");
    assertThat(deduplicator.once("empty", Keep.text(), () -> "again").value()).contains("");
  }

  @Test
  void leavesAnIdDoneWhoseResultIsNotKept() {
    Deduplicator deduplicator = deduplicator();
    Keep<String> keep = Keep.text().upTo(4).unless(text -> text.charAt(0) == '!');
    for (String unkept : new String[] {"12345", "!no", "", null}) {
      String id = "id" + unkept;
      assertThat(deduplicator.once(id, keep, () -> unkept).value().orElse(null)).isEqualTo(unkept);
      Result<String> later = deduplicator.once(id, keep, () -> "again");
      assertThat(later.ran()).isFalse();
      assertThat(later.value()).isEmpty();
    }
    deduplicator.once("fits", keep, () -> "1234");
    assertThat(deduplicator.once("fits", keep, () -> "again").value()).contains("1234");
  }

  @Test
  void looksUpMarksAndForgets() {
    Deduplicator deduplicator = deduplicator();
    assertThat(deduplicator.status("a")).isEqualTo(FREE);
    assertThat(deduplicator.forget("a")).isFalse();
    assertThat(deduplicator.markDone("a")).isTrue();
    assertThat(deduplicator.once("a", () -> {})).isFalse();
    assertThat(deduplicator.forget("a")).isTrue();
    assertThat(deduplicator.once("a", () -> {})).isTrue();
  }

  @Test
  void letsARunningActionBeRecordedAfterClose() {
    Deduplicator deduplicator = deduplicator();
    LeaseHolder holder = new LeaseHolder(deduplicator, "a", NO_WAIT);
    deduplicator.close();

    assertThatThrownBy(() -> deduplicator.status("a")).isInstanceOf(IllegalStateException.class);
    holder.succeed();
    assertThat(deduplicator().status("a")).isEqualTo(DONE);
  }

  private static void startAndAwaitPause(Runnable caller) {
    Thread thread = new Thread(caller);
    thread.start();
    await().atMost(TIMEOUT).until(() -> thread.getState() == Thread.State.TIMED_WAITING);
  }

  private static <T extends Throwable> void raise(T failure) throws T {
    throw failure;
  }
}
