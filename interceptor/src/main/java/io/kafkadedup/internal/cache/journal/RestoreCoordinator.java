package io.kafkadedup.internal.cache.journal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toList;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.rule.CheckpointMerger;
import io.kafkadedup.internal.rule.CheckpointUpdate;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Holds a batch, on the consumer's thread, until the reader has its partitions' ids. */
final class RestoreCoordinator {
  /** A restore that a batch did not wait out serves the next, if that comes as soon as this. */
  private static final long REUSE_WINDOW_NANOS = SECONDS.toNanos(5);

  private static final long OWNER_POLL_INTERVAL_MS = 20;

  private final JournalState state;
  private final JournalReader reader;
  private final JournalClient.JournalWorker worker;
  private final JournalMonitor monitor;
  private final long maxAppendDelayMs;
  private final LongSupplier clock;

  /** Follows a wait for an old owner that was in vain. After a crash, each partition would wait. */
  @GuardedBy("state")
  private final BackoffTimer skipOwnerWaitTimer = new BackoffTimer();

  RestoreCoordinator(
      JournalState state,
      JournalReader reader,
      JournalClient.JournalWorker worker,
      JournalMonitor monitor,
      long maxAppendDelayMs,
      LongSupplier clock) {
    this.state = state;
    this.reader = reader;
    this.worker = worker;
    this.monitor = monitor;
    this.maxAppendDelayMs = maxAppendDelayMs;
    this.clock = clock;
  }

  /** Takes the reads of marks that precede a batch. Throws if the time is not enough. */
  void await(List<CheckpointUpdate> reads, Duration timeout) {
    long deadline = System.nanoTime() + timeout.toNanos();
    try {
      JournaledPartition late = restore(reads, deadline);
      if (late != null) {
        throw new CacheFailure(
            "restoring",
            "the ids of " + late + " have not been read from the journal in time",
            null);
      }
      awaitPreviousOwners(reads, deadline);
      if (monitor.isFailing()) {
        markJumpsAsMissing(reads);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CacheFailure("interrupted", "the wait for the journal was interrupted", e);
    }
  }

  /** Returns a source that is not ready, or null. */
  private @Nullable JournaledPartition restore(List<CheckpointUpdate> reads, long deadline)
      throws InterruptedException {
    Map<JournaledPartition, RestoreRequest> awaited = new HashMap<>();
    boolean waits;
    synchronized (state) {
      // One long wait is enough: the application must not stall at every batch.
      waits = state.partitions().stream().noneMatch(RestoreCoordinator::hasTimedOutRestore);
      for (CheckpointUpdate read : reads) {
        JournaledPartition partition = state.partition(read.topic(), read.partition());
        partition.ownedByOther = false;
        if (!reader.isBlocked()) {
          awaited.put(partition, requestRestore(partition));
        }
      }
    }
    worker.wake();
    synchronized (state) {
      for (Map.Entry<JournaledPartition, RestoreRequest> entry : awaited.entrySet()) {
        while (!entry.getValue().isDone()) {
          long left = deadline - System.nanoTime();
          if (left <= 0 || !waits) {
            awaited.values().forEach(request -> request.timedOut = true);
            return entry.getKey();
          }
          NANOSECONDS.timedWait(state, left);
        }
      }
      awaited.values().forEach(request -> request.timedOut = false);
      return null;
    }
  }

  private static boolean hasTimedOutRestore(JournaledPartition partition) {
    return partition.request != null && partition.request.timedOut && !partition.request.isDone();
  }

  private static RestoreRequest requestRestore(JournaledPartition partition) {
    RestoreRequest known = partition.request;
    if (known != null
        && (!known.isDone()
            || (known.timedOut && System.nanoTime() - known.endNanos < REUSE_WINDOW_NANOS))) {
      return known;
    }
    partition.request = new RestoreRequest();
    return partition.request;
  }

  /** In an orderly rebalance, an old owner's last commit reaches Kafka before its last entry. */
  private void awaitPreviousOwners(List<CheckpointUpdate> reads, long deadline)
      throws InterruptedException {
    long start = System.nanoTime();
    long ownerWaitMs;
    synchronized (state) {
      ownerWaitMs =
          skipOwnerWaitTimer.remainingMs(clock.getAsLong()) > 0
              ? maxAppendDelayMs / 20
              : maxAppendDelayMs;
    }
    for (List<CheckpointUpdate> behind = behind(reads);
        !behind.isEmpty();
        behind = behind(behind)) {
      long now = System.nanoTime();
      if (now - start >= MILLISECONDS.toNanos(ownerWaitMs) || deadline - now < SECONDS.toNanos(1)) {
        synchronized (state) {
          skipOwnerWaitTimer.start(clock.getAsLong(), 10 * maxAppendDelayMs);
        }
        return;
      }
      Thread.sleep(OWNER_POLL_INTERVAL_MS);
      if (restore(behind, deadline) != null) {
        throw new CacheFailure("restoring", "the journal has stopped answering", null);
      }
    }
  }

  private List<CheckpointUpdate> behind(List<CheckpointUpdate> reads) {
    synchronized (state) {
      return reads.stream().filter(this::isBehind).collect(toList());
    }
  }

  private boolean isBehind(CheckpointUpdate read) {
    JournaledPartition partition = state.partition(read.topic(), read.partition());
    JournaledCheckpoint checkpoint = partition.checkpoint(read.name(), clock.getAsLong());
    if (reader.isBlocked() || checkpoint == null) {
      return !reader.isBlocked() && read.firstOffset() > 0;
    }
    // After a seek back there is no old owner.
    return partition.sequences.last().writerId == partition.nextSequence.writerId
        ? !CheckpointMerger.hasSeen(checkpoint.bytes, read.firstOffset())
        : !CheckpointMerger.knowsCommit(checkpoint.bytes, read.firstOffset());
  }

  /** While the journal fails, another's whole time with a partition may be missing from it. */
  private void markJumpsAsMissing(List<CheckpointUpdate> reads) {
    synchronized (state) {
      for (CheckpointUpdate read : reads) {
        JournaledPartition partition = state.partition(read.topic(), read.partition());
        JournaledCheckpoint checkpoint = partition.checkpoint(read.name(), clock.getAsLong());
        if (checkpoint != null && !CheckpointMerger.hasSeen(checkpoint.bytes, read.firstOffset())) {
          state.markEntriesMissing(partition);
        }
      }
    }
  }
}
