package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.cache.CacheFailure;
import io.kafkadedup.internal.cache.journal.JournalAccumulator.ReadyRecord;
import io.kafkadedup.internal.rule.CheckpointMerger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Takes entries from the outbox to the topic, in order, and sends them again after a failure. */
final class JournalWriter {
  private static final int BYTES_PER_TURN = 1 << 20;
  private static final long IDLE_MILLIS = 1_000;

  private final JournalState memory;
  private final JournalAccumulator outbox;
  private final JournalReader reader;
  private final JournalClient log;
  private final JournalMonitor health;
  private final LongSupplier clock;
  private final long refreshMillis;
  private final BackoffTimer backoff = new BackoffTimer();
  private final BackoffTimer refreshed = new BackoffTimer();

  // Guarded by the memory.
  private List<ReadyRecord> underWay = List.of();
  private boolean blocked;

  JournalWriter(
      JournalState memory,
      JournalAccumulator outbox,
      JournalReader reader,
      JournalClient log,
      JournalMonitor health,
      Duration longestTtl,
      LongSupplier clock) {
    this.memory = memory;
    this.outbox = outbox;
    this.reader = reader;
    this.log = log;
    this.health = health;
    this.clock = clock;
    refreshMillis = Math.max(longestTtl.toMillis() / 2, Duration.ofMinutes(1).toMillis());
    refreshed.begin(clock.getAsLong(), refreshMillis);
  }

  /** Returns the milliseconds until the next turn. */
  long turn() {
    long now = clock.getAsLong();
    int slots = reader.slots();
    if (slots == 0 || backoff.millisLeft(now) > 0) {
      return Math.max(50, backoff.millisLeft(now));
    }
    try {
      List<JournalClient.RawRecord> items = new ArrayList<>();
      long bytes = 0;
      for (ReadyRecord sealed : next(now)) {
        JournaledPartition source = sealed.source;
        int slot = JournalKeyCodec.slot(source.topic, source.partition, slots);
        items.add(new JournalClient.RawRecord(slot, -1, source.key, sealed.value));
        bytes += source.key.length + sealed.value.length;
      }
      if (items.isEmpty()) {
        return IDLE_MILLIS;
      }
      log.append(items);
      backoff.end();
      health.worked(this);
      health.appended(bytes);
      settle(false, true);
      // After a full turn there is a backlog, which need not linger.
      return bytes > BYTES_PER_TURN / 2 ? 0 : 1;
    } catch (RuntimeException | Error e) {
      failed(e);
      return 1;
    }
  }

  private List<ReadyRecord> next(long now) {
    synchronized (memory) {
      if (refreshed.millisLeft(now) == 0) {
        refreshed.begin(now, refreshMillis);
        memory.tidy(now);
        repeatTails(now);
      }
      if (underWay.isEmpty()) {
        underWay = outbox.take(BYTES_PER_TURN);
      }
      return underWay;
    }
  }

  /** A dropped tail is wanted for longer than the ids, and than the topic keeps its records. */
  void repeatTails(long now) {
    for (JournaledPartition source : memory.sources()) {
      if (!source.elsewhere && source.marks.keySet().stream().anyMatch(CheckpointMerger::isPage)) {
        for (String name : source.marks.keySet()) {
          if (source.mark(name, now) != null) {
            outbox.addMark(source, name);
          }
        }
      }
    }
  }

  private void failed(Throwable failure) {
    if (Thread.currentThread().isInterrupted()) {
      return;
    }
    backoff.backOff(clock.getAsLong(), failure);
    health.failed(this, failure);
    // What Kafka has refused for itself, say for its size, must not hold up the rest for ever.
    settle(
        JournalErrors.isLasting(failure),
        CacheFailure.kindOf(failure).equals(JournalErrors.REFUSED));
  }

  private void settle(boolean nowBlocked, boolean done) {
    synchronized (memory) {
      blocked = nowBlocked;
      underWay = done ? List.of() : underWay;
      memory.notifyAll();
    }
  }

  /** Waits until all has been written, unless that cannot be. Returns whether it has. */
  boolean awaitEmpty(Duration most) {
    long end = System.nanoTime() + most.toNanos();
    synchronized (memory) {
      while (!(outbox.isEmpty() && underWay.isEmpty())) {
        long left = end - System.nanoTime();
        if (left <= 0 || blocked || (reader.isBlocked() && reader.slots() == 0)) {
          return false;
        }
        try {
          TimeUnit.NANOSECONDS.timedWait(memory, left);
        } catch (InterruptedException e) {
          Thread.currentThread().interrupt();
          return false;
        }
      }
      return true;
    }
  }
}
