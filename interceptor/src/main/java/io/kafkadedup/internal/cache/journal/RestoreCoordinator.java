package io.kafkadedup.internal.cache.journal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.rule.CheckpointUpdate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Holds a batch on the consumer's thread until the reader has restored the ids of its partitions.
 */
final class RestoreCoordinator {
  /**
   * If a restore finishes after its batch has timed out, a batch that comes this soon after uses
   * it.
   */
  private static final long REUSE_WINDOW_NANOS = SECONDS.toNanos(5);

  private static final long OWNER_POLL_INTERVAL_MS = 20;

  private final JournalState state;
  private final JournalReader reader;
  private final JournalClient.JournalWorker worker;
  private final JournalMonitor monitor;
  private final long maxAppendDelayMs;
  private final LongSupplier clock;

  /**
   * We wait up to {@link #maxAppendDelayMs}, which is 1 s on real brokers, for a partition's
   * previous owner to flush. If that times out, it has probably crashed. So this timer runs for ten
   * times as long, and meanwhile we wait only a twentieth. Otherwise each of its partitions would
   * cost a full second.
   */
  @GuardedBy("state")
  private final BackoffTimer shortOwnerWaitTimer = new BackoffTimer();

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

  /**
   * Restores the partitions whose checkpoints are about to be read.
   *
   * @throws CacheFailure on a time-out or an interrupt, so that the batch is delivered unchecked
   */
  void await(List<CheckpointUpdate> reads, Duration timeout) {
    long deadline = System.nanoTime() + timeout.toNanos();
    try {
      JournaledPartition late = restoreOrFindLate(reads, deadline);
      if (late != null) {
        throw new CacheFailure(
            "restoring",
            "timed out restoring the ids of "
                + late
                + " from the journal; see journal.restore.timeout",
            null);
      }
      awaitPreviousOwners(reads, deadline);
      if (monitor.isFailing()) {
        assumeRecordsMissingAtJumps(reads);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CacheFailure("interrupted", "the wait for the journal was interrupted", e);
    }
  }

  /**
   * Requests the restores and waits for them. Returns a partition that is not restored in time, or
   * else null. If the reader is blocked, as by a missing ACL, it requests nothing and returns null,
   * and the consumer goes on from memory.
   */
  private @Nullable JournaledPartition restoreOrFindLate(
      List<CheckpointUpdate> reads, long deadline) throws InterruptedException {
    Map<JournaledPartition, RestoreRequest> awaited = new HashMap<>();
    boolean waits;
    synchronized (state) {
      // If an earlier restore has timed out and is still running, do not wait again. Otherwise the
      // application would stall at every batch.
      waits = state.partitions().stream().noneMatch(RestoreCoordinator::hasTimedOutRestore);
      for (CheckpointUpdate read : reads) {
        JournaledPartition partition = state.partition(read.topic(), read.partition());
        // We have been given its records, so it is ours again.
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

  /**
   * In an orderly rebalance, the previous owner's last commit reaches Kafka a moment before its
   * last journal record. Restores again until the checkpoint has caught up with the batch, or the
   * wait is over.
   */
  private void awaitPreviousOwners(List<CheckpointUpdate> reads, long deadline)
      throws InterruptedException {
    long start = System.nanoTime();
    long ownerWaitMs;
    synchronized (state) {
      ownerWaitMs =
          shortOwnerWaitTimer.remainingMs(clock.getAsLong()) > 0
              ? maxAppendDelayMs / 20
              : maxAppendDelayMs;
    }
    for (List<CheckpointUpdate> behind = stillBehind(reads);
        !behind.isEmpty();
        behind = stillBehind(behind)) {
      long now = System.nanoTime();
      // Also give up if less than a second is left, in which another restore might time out.
      if (now - start >= MILLISECONDS.toNanos(ownerWaitMs) || deadline - now < SECONDS.toNanos(1)) {
        synchronized (state) {
          shortOwnerWaitTimer.start(clock.getAsLong(), 10 * maxAppendDelayMs);
        }
        return;
      }
      Thread.sleep(OWNER_POLL_INTERVAL_MS);
      if (restoreOrFindLate(behind, deadline) != null) {
        throw new CacheFailure("restoring", "the journal has stopped answering", null);
      }
    }
  }

  private List<CheckpointUpdate> stillBehind(List<CheckpointUpdate> reads) {
    synchronized (state) {
      List<CheckpointUpdate> behind = new ArrayList<>();
      for (CheckpointUpdate read : reads) {
        if (isBehind(read)) {
          behind.add(read);
        }
      }
      return behind;
    }
  }

  @GuardedBy("state")
  private boolean isBehind(CheckpointUpdate read) {
    JournaledPartition partition = state.partition(read.topic(), read.partition());
    JournaledCheckpoint checkpoint = partition.checkpoint(read.name(), clock.getAsLong());
    if (reader.isBlocked()) {
      return false;
    } else if (checkpoint == null) {
      // The journal has nothing yet, although somebody must have read the offsets before these.
      return read.firstOffset() > 0;
    }
    // If another process wrote the last record, wait for the commit that this batch starts from. If
    // we did, as before a seek back, wait only if the batch starts beyond all that we have read.
    return partition.sequences.last().writerId == partition.nextSequence.writerId
        ? !state.merger.hasSeen(checkpoint.bytes, read.firstOffset())
        : !state.merger.knowsCommit(checkpoint.bytes, read.firstOffset());
  }

  /**
   * While the journal is failing, it may lack everything that another owner did, tombstones
   * included. If a batch starts beyond what the checkpoint covers, assume so.
   */
  private void assumeRecordsMissingAtJumps(List<CheckpointUpdate> reads) {
    synchronized (state) {
      for (CheckpointUpdate read : reads) {
        JournaledPartition partition = state.partition(read.topic(), read.partition());
        JournaledCheckpoint checkpoint = partition.checkpoint(read.name(), clock.getAsLong());
        if (checkpoint != null && !state.merger.hasSeen(checkpoint.bytes, read.firstOffset())) {
          state.markRecordsMissing(partition);
        }
      }
    }
  }
}
