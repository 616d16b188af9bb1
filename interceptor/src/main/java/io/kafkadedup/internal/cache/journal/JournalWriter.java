package io.kafkadedup.internal.cache.journal;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.journal.JournalAccumulator.ReadyRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Appends the accumulator's records to the journal topic in order, and resends them after a
 * failure.
 */
final class JournalWriter {
  private static final int MAX_BYTES_PER_SEND = 1 << 20;
  private static final long IDLE_WAIT_MS = 1_000;

  private final JournalState state;
  private final JournalAccumulator accumulator;
  private final JournalReader reader;
  private final JournalClient client;
  private final JournalMonitor monitor;
  private final LongSupplier clock;
  private final long rewriteIntervalMs;
  private final BackoffTimer backoff = new BackoffTimer();
  private final BackoffTimer rewriteTimer = new BackoffTimer();

  @GuardedBy("state")
  private List<ReadyRecord> inFlight = List.of();

  @GuardedBy("state")
  private boolean blocked;

  JournalWriter(
      JournalState state,
      JournalAccumulator accumulator,
      JournalReader reader,
      JournalClient client,
      JournalMonitor monitor,
      Duration maxTtl,
      LongSupplier clock) {
    this.state = state;
    this.accumulator = accumulator;
    this.reader = reader;
    this.client = client;
    this.monitor = monitor;
    this.clock = clock;
    rewriteIntervalMs = Math.max(maxTtl.toMillis() / 2, Duration.ofMinutes(1).toMillis());
    rewriteTimer.start(clock.getAsLong(), rewriteIntervalMs);
  }

  /** One pass of the writer's loop. Returns the milliseconds until the next. */
  long runOnce() {
    long now = clock.getAsLong();
    int journalPartitionCount = reader.journalPartitionCount();
    if (journalPartitionCount == 0 || backoff.remainingMs(now) > 0) {
      return Math.max(50, backoff.remainingMs(now));
    }
    try {
      List<JournalClient.RawRecord> records = new ArrayList<>();
      long bytes = 0;
      for (ReadyRecord ready : nextRecords(now)) {
        JournaledPartition partition = ready.partition;
        int journalPartition =
            JournalKeyCodec.journalPartition(
                partition.topic, partition.partition, journalPartitionCount);
        records.add(new JournalClient.RawRecord(journalPartition, -1, partition.key, ready.value));
        bytes += partition.key.length + ready.value.length;
      }
      if (records.isEmpty()) {
        return IDLE_WAIT_MS;
      }
      client.append(records);
      backoff.reset();
      monitor.onSuccess(this);
      monitor.onAppended(bytes);
      finishSend(false, true);
      // A large send means that there is a backlog, so go on without lingering.
      return bytes > MAX_BYTES_PER_SEND / 2 ? 0 : 1;
    } catch (RuntimeException | Error e) {
      onFailure(e);
      return 1;
    }
  }

  private List<ReadyRecord> nextRecords(long now) {
    synchronized (state) {
      if (rewriteTimer.remainingMs(now) == 0) {
        rewriteTimer.start(now, rewriteIntervalMs);
        state.removeExpired(now);
        rewriteCheckpoints(now);
      }
      if (inFlight.isEmpty()) {
        inFlight = accumulator.drain(MAX_BYTES_PER_SEND);
      }
      return inFlight;
    }
  }

  /**
   * Queues our partitions' checkpoints and trailing duplicates to be written again. They are needed
   * for longer than the topic retains a record.
   */
  void rewriteCheckpoints(long now) {
    synchronized (state) {
      for (JournaledPartition partition : state.partitions()) {
        if (!partition.ownedByOther) {
          for (String name : partition.checkpoints.keySet()) {
            if (partition.checkpoint(name, now) != null) {
              accumulator.addCheckpoint(partition, name);
            }
          }
        }
      }
    }
  }

  private void onFailure(Throwable failure) {
    if (Thread.currentThread().isInterrupted()) {
      return;
    }
    backoff.backOff(clock.getAsLong(), failure);
    monitor.onFailure(this, failure);
    // If the failure is REFUSED, give these records up: they may be too large, say, and resent for
    // ever they would block all later ones. That kind also covers a failed authentication and
    // unknown client errors. Readers will see a gap.
    finishSend(
        JournalErrors.needsOperator(failure),
        CacheFailure.kindOf(failure).equals(JournalErrors.REFUSED));
  }

  private void finishSend(boolean nowBlocked, boolean done) {
    synchronized (state) {
      blocked = nowBlocked;
      inFlight = done ? List.of() : inFlight;
      state.notifyAll();
    }
  }

  /**
   * Waits until everything is written, the time is up or writes are blocked. True if it is written.
   */
  boolean awaitEmpty(Duration timeout) {
    long end = System.nanoTime() + timeout.toNanos();
    synchronized (state) {
      while (!(accumulator.isEmpty() && inFlight.isEmpty())) {
        long left = end - System.nanoTime();
        if (left <= 0 || blocked || (reader.isBlocked() && reader.journalPartitionCount() == 0)) {
          return false;
        }
        try {
          TimeUnit.NANOSECONDS.timedWait(state, left);
        } catch (InterruptedException e) {
          Thread.currentThread().interrupt();
          return false;
        }
      }
      return true;
    }
  }
}
