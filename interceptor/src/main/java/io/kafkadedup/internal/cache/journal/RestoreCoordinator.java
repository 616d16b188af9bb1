package io.kafkadedup.internal.cache.journal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.rule.CheckpointMerger;
import io.kafkadedup.internal.rule.CheckpointUpdate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * Holds a batch on the consumer's thread until the reader has restored the ids of its partitions.
 * If that takes too long, the batch goes on with the ids that are in memory, and the restore
 * continues in the background.
 */
final class RestoreCoordinator {
  /** A batch stops waiting for a restore that has made no progress for so long. */
  private static final long MAX_STALL_NANOS = SECONDS.toNanos(5);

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
   * Restores those of the updates' partitions that another process may have read since we did.
   *
   * @param hasClaims whether the updates go with a batch's claims, and not with a commit
   */
  void await(List<CheckpointUpdate> updates, boolean hasClaims, Duration timeout) {
    List<CheckpointUpdate> reads = needingRestore(updates, hasClaims);
    if (reads.isEmpty()) {
      return;
    }
    long deadline = System.nanoTime() + timeout.toNanos();
    try {
      restore(reads, deadline);
      awaitPreviousOwners(reads, deadline);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    synchronized (state) {
      for (CheckpointUpdate read : reads) {
        endWait(read);
      }
    }
  }

  private List<CheckpointUpdate> needingRestore(List<CheckpointUpdate> updates, boolean hasClaims) {
    List<CheckpointUpdate> reads = new ArrayList<>(0);
    synchronized (state) {
      for (int i = 0; i < updates.size(); i++) {
        CheckpointUpdate update = updates.get(i);
        // Either the rule suspects another owner, or the reader has heard one.
        if (update.firstOffset() != CheckpointUpdate.NO_OFFSET
            || (hasClaims
                && !partitionOf(update).isOwned
                && !CheckpointMerger.isChunk(update.name()))) {
          reads.add(update);
        }
      }
    }
    return reads;
  }

  /** Requests the restores, and waits until each is done or not worth waiting for. */
  private void restore(List<CheckpointUpdate> reads, long deadline) throws InterruptedException {
    List<RestoreRequest> requests = new ArrayList<>();
    synchronized (state) {
      for (CheckpointUpdate read : reads) {
        requests.add(state.requestRestore(partitionOf(read)));
      }
    }
    worker.wake();
    synchronized (state) {
      boolean isOutageKnown = state.partitions().stream().anyMatch(RestoreCoordinator::isStalled);
      for (RestoreRequest request : requests) {
        while (!request.isDone() && isWorthWaitingFor(request, isOutageKnown)) {
          long now = System.nanoTime();
          long left = Math.min(deadline - now, request.lastProgressNanos() + MAX_STALL_NANOS - now);
          if (left <= 0) {
            break;
          }
          NANOSECONDS.timedWait(state, left);
        }
      }
    }
  }

  private static boolean isStalled(JournaledPartition partition) {
    RestoreRequest request = partition.request;
    return request != null
        && request.isAbandoned()
        && System.nanoTime() - request.lastProgressNanos() >= MAX_STALL_NANOS;
  }

  /**
   * Once one restore has stalled, another is given up at its first failure. Otherwise each of an
   * offline broker's partitions would hold a poll for the whole time.
   */
  private boolean isWorthWaitingFor(RestoreRequest request, boolean isOutageKnown) {
    return !request.isAbandoned()
        && !reader.isBlocked()
        && !(isOutageKnown && (request.isUnanswered() || reader.isFailing()));
  }

  /**
   * In an orderly rebalance, the previous owner's last commit reaches Kafka a moment before its
   * last journal record. Restores again until the checkpoint has caught up with the batch, or the
   * wait is over. What lands after that counts from when the reader hears it.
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
        onOwnerWaitOver(behind);
        return;
      }
      Thread.sleep(OWNER_POLL_INTERVAL_MS);
      restore(behind, deadline);
    }
  }

  private void onOwnerWaitOver(List<CheckpointUpdate> behind) {
    synchronized (state) {
      long now = clock.getAsLong();
      shortOwnerWaitTimer.start(now, 10 * maxAppendDelayMs);
      for (CheckpointUpdate read : behind) {
        JournaledPartition partition = partitionOf(read);
        if (partition.checkpoint(read.name(), now) != null && !partition.sequences.isLastOwn()) {
          monitor.onPreviousOwnerLate(partition);
        }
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
    JournaledPartition partition = partitionOf(read);
    JournaledCheckpoint checkpoint = partition.checkpoint(read.name(), clock.getAsLong());
    if (partition.request != null || read.firstOffset() == CheckpointUpdate.NO_OFFSET) {
      return false;
    } else if (checkpoint == null) {
      // The journal has nothing yet, although somebody must have read the offsets before these.
      return read.firstOffset() > 0;
    }
    // If another process wrote the last record, wait for the commit that this batch starts from. If
    // we did, as before a seek back, wait only if the batch starts beyond all that we have read.
    return partition.sequences.isLastOwn()
        ? !state.merger.hasSeen(checkpoint.bytes, read.firstOffset())
        : !state.merger.knowsCommit(checkpoint.bytes, read.firstOffset());
  }

  @GuardedBy("state")
  private void endWait(CheckpointUpdate read) {
    JournaledPartition partition = partitionOf(read);
    RestoreRequest request = partition.request;
    boolean hasOffset = read.firstOffset() != CheckpointUpdate.NO_OFFSET;
    long firstOffset = hasOffset ? read.firstOffset() : Long.MAX_VALUE;
    if (request != null) {
      if (!request.isAbandoned()) {
        monitor.onNotRestored(partition, reader.isBlocked());
      }
      request.abandonedAtOffsets.putIfAbsent(read.name(), firstOffset);
    }
    // The batch starts beyond what we know of, and the journal is unread or failing. Another owner
    // may have read a tombstone in between. Deliver the keyed copies of all earlier ids, or its row
    // would stay deleted.
    JournaledCheckpoint checkpoint = partition.checkpoint(read.name(), clock.getAsLong());
    if ((request != null || (hasOffset && monitor.isFailing()))
        && checkpoint != null
        && !state.merger.hasSeen(checkpoint.bytes, firstOffset)) {
      state.markRecordsMissing(partition);
    }
  }

  @GuardedBy("state")
  private JournaledPartition partitionOf(CheckpointUpdate update) {
    return state.partition(update.topic(), update.partition());
  }
}
