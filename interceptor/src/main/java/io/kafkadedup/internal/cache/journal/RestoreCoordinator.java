package io.kafkadedup.internal.cache.journal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toList;

import io.kafkadedup.internal.cache.CacheFailure;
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
  private static final long FRESH_NANOS = SECONDS.toNanos(5);

  private static final long LOOK_AGAIN_MILLIS = 20;

  private final JournalState memory;
  private final JournalReader reader;
  private final JournalClient.JournalWorker worker;
  private final JournalMonitor health;
  private final long delayMillis;
  private final LongSupplier clock;

  /** Follows a wait for an old owner that was in vain. After a crash, each partition would wait. */
  private final BackoffTimer impatience = new BackoffTimer();

  RestoreCoordinator(
      JournalState memory,
      JournalReader reader,
      JournalClient.JournalWorker worker,
      JournalMonitor health,
      long delayMillis,
      LongSupplier clock) {
    this.memory = memory;
    this.reader = reader;
    this.worker = worker;
    this.health = health;
    this.delayMillis = delayMillis;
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
      awaitOldOwners(reads, deadline);
      if (health.isFailing()) {
        doubtJumps(reads);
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
    synchronized (memory) {
      // One long wait is enough: the application must not stall at every batch.
      waits = memory.sources().stream().noneMatch(RestoreCoordinator::isOverdue);
      for (CheckpointUpdate read : reads) {
        JournaledPartition source = memory.source(read.topic(), read.partition());
        source.elsewhere = false;
        if (!reader.isBlocked()) {
          awaited.put(source, wishFor(source));
        }
      }
    }
    worker.wake();
    synchronized (memory) {
      for (Map.Entry<JournaledPartition, RestoreRequest> wish : awaited.entrySet()) {
        while (!wish.getValue().isOver()) {
          long left = deadline - System.nanoTime();
          if (left <= 0 || !waits) {
            awaited.values().forEach(restore -> restore.overdue = true);
            return wish.getKey();
          }
          NANOSECONDS.timedWait(memory, left);
        }
      }
      awaited.values().forEach(restore -> restore.overdue = false);
      return null;
    }
  }

  private static boolean isOverdue(JournaledPartition source) {
    return source.restore != null && source.restore.overdue && !source.restore.isOver();
  }

  private static RestoreRequest wishFor(JournaledPartition source) {
    RestoreRequest known = source.restore;
    if (known != null
        && (!known.isOver()
            || (known.overdue && System.nanoTime() - known.endNanos < FRESH_NANOS))) {
      return known;
    }
    source.restore = new RestoreRequest();
    return source.restore;
  }

  /** In an orderly rebalance, an old owner's last commit reaches Kafka before its last entry. */
  private void awaitOldOwners(List<CheckpointUpdate> reads, long deadline)
      throws InterruptedException {
    long start = System.nanoTime();
    long patience;
    synchronized (memory) {
      patience = impatience.millisLeft(clock.getAsLong()) > 0 ? delayMillis / 20 : delayMillis;
    }
    for (List<CheckpointUpdate> behind = behind(reads);
        !behind.isEmpty();
        behind = behind(behind)) {
      long now = System.nanoTime();
      if (now - start >= MILLISECONDS.toNanos(patience) || deadline - now < SECONDS.toNanos(1)) {
        synchronized (memory) {
          impatience.begin(clock.getAsLong(), 10 * delayMillis);
        }
        return;
      }
      Thread.sleep(LOOK_AGAIN_MILLIS);
      if (restore(behind, deadline) != null) {
        throw new CacheFailure("restoring", "the journal has stopped answering", null);
      }
    }
  }

  private List<CheckpointUpdate> behind(List<CheckpointUpdate> reads) {
    synchronized (memory) {
      return reads.stream().filter(this::isBehind).collect(toList());
    }
  }

  private boolean isBehind(CheckpointUpdate read) {
    JournaledPartition source = memory.source(read.topic(), read.partition());
    JournaledCheckpoint mark = source.mark(read.name(), clock.getAsLong());
    if (reader.isBlocked() || mark == null) {
      return !reader.isBlocked() && read.firstOffset() > 0;
    }
    // After a seek back there is no old owner.
    return source.chain.last().writer == source.nextStamp.writer
        ? !CheckpointMerger.hasSeen(mark.bytes, read.firstOffset())
        : !CheckpointMerger.knowsCommit(mark.bytes, read.firstOffset());
  }

  /** While the journal fails, another's whole time with a partition may be missing from it. */
  private void doubtJumps(List<CheckpointUpdate> reads) {
    synchronized (memory) {
      for (CheckpointUpdate read : reads) {
        JournaledPartition source = memory.source(read.topic(), read.partition());
        JournaledCheckpoint mark = source.mark(read.name(), clock.getAsLong());
        if (mark != null && !CheckpointMerger.hasSeen(mark.bytes, read.firstOffset())) {
          memory.doubt(source);
        }
      }
    }
  }
}
