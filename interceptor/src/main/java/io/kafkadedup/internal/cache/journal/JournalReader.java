package io.kafkadedup.internal.cache.journal;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;

import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * Reads the topic, for two ends. A restore takes in all that others have written about a partition.
 * Between restores it listens, once a second, only for commands to forget and for news that a
 * partition has gone elsewhere: ids and marks must not change under a reading.
 *
 * <p>Only its thread moves the sources' positions, so it reads them without the lock.
 */
final class JournalReader {
  private static final long LISTEN_MILLIS = 1_000;

  /** For the clocks of writers that are behind. */
  private static final long SLACK_MILLIS = Duration.ofMinutes(5).toMillis();

  /** However old, these hold what the last owners wrote as they closed. */
  private static final int LAST_ENTRIES = 256;

  private final JournalState memory;
  private final JournalClient log;
  private final JournalMonitor health;
  private final long ttlMillis;
  private final LongSupplier clock;
  private final BackoffTimer backoff = new BackoffTimer();
  private final BackoffTimer listened = new BackoffTimer();
  private volatile int slots;
  private volatile boolean blocked;

  JournalReader(
      JournalState memory,
      JournalClient log,
      JournalMonitor health,
      Duration longestTtl,
      LongSupplier clock) {
    this.memory = memory;
    this.log = log;
    this.health = health;
    this.ttlMillis = longestTtl.toMillis();
    this.clock = clock;
  }

  /** Zero while the topic is not known to exist. */
  int slots() {
    return slots;
  }

  /** Whether somebody has to mend something before a restore can succeed. */
  boolean isBlocked() {
    return blocked;
  }

  /** Returns the milliseconds until the next turn. */
  long turn() {
    long now = clock.getAsLong();
    if (backoff.millisLeft(now) > 0) {
      return backoff.millisLeft(now);
    }
    try {
      List<JournaledPartition> sources = plan(now);
      boolean more = read(sources);
      memory.budget.report();
      if (!sources.isEmpty()) {
        blocked = false;
        backoff.end();
        health.worked(this);
      }
      return more ? 0 : LISTEN_MILLIS;
    } catch (RuntimeException | Error e) {
      failed(e);
      return 1;
    }
  }

  /** Returns the sources of interest. Finds their slots' ends, if a restore or the time asks. */
  private List<JournaledPartition> plan(long now) {
    List<JournaledPartition> sources;
    Map<JournaledPartition, RestoreRequest> begun = new HashMap<>();
    synchronized (memory) {
      sources =
          memory.sources().stream().filter(s -> !s.elsewhere || s.isRestoring()).collect(toList());
      for (JournaledPartition source : sources) {
        if (source.isRestoring()
            && requireNonNull(source.restore).to == JournaledPartition.UNKNOWN) {
          begun.put(source, source.restore);
        }
      }
    }
    if (sources.isEmpty() || (begun.isEmpty() && listened.millisLeft(now) > 0)) {
      return sources;
    }
    Map<Integer, Long> ends = log.ends(place(sources));
    for (JournaledPartition source : sources) {
      source.end = requireNonNull(ends.get(source.slot));
      if (source.heard > source.end) {
        // The topic has been made again.
        source.applied = JournaledPartition.UNKNOWN;
        source.heard = 0;
      }
      source.heard = source.heard == JournaledPartition.UNKNOWN ? source.end : source.heard;
    }
    begun.forEach((source, restore) -> begin(source, restore, now));
    listened.begin(now, LISTEN_MILLIS);
    return sources;
  }

  /** Gives each source its slot, and returns those. */
  private Set<Integer> place(List<JournaledPartition> sources) {
    int count = log.slots(sources.get(0).topic);
    slots = count;
    Set<Integer> used = new HashSet<>();
    for (JournaledPartition source : sources) {
      int slot = JournalKeyCodec.slot(source.topic, source.partition, count);
      if (slot != source.slot) {
        source.slot = slot;
        source.applied = JournaledPartition.UNKNOWN;
        source.heard = JournaledPartition.UNKNOWN;
      }
      used.add(slot);
    }
    return used;
  }

  private void begin(JournaledPartition source, RestoreRequest restore, long now) {
    restore.first = source.applied == JournaledPartition.UNKNOWN;
    if (source.end - source.applied > LAST_ENTRIES) {
      long recent = log.start(source.slot, now - ttlMillis - SLACK_MILLIS);
      source.applied = Math.max(source.applied, Math.min(recent, source.end - LAST_ENTRIES));
    }
    source.applied = Math.max(0, source.applied);
    restore.from = source.applied;
    restore.to = source.end;
  }

  /** Reads once, and returns whether there is more to read. */
  private boolean read(List<JournaledPartition> all) {
    Map<JournaledPartition, Boolean> restoring = new HashMap<>();
    Map<Integer, Long> positions = new HashMap<>();
    synchronized (memory) {
      for (JournaledPartition source : all) {
        RestoreRequest restore = source.restore;
        boolean restores =
            restore != null && !restore.isOver() && restore.to != JournaledPartition.UNKNOWN;
        if (restores && source.position(true) >= Math.min(requireNonNull(restore).to, source.end)) {
          restore.end();
          health.restored(source, restore);
          memory.notifyAll();
        } else if (restores || (source.heard < source.end && !source.elsewhere)) {
          restoring.put(source, restores);
          positions.merge(source.slot, source.position(restores), Math::min);
        }
      }
    }
    if (positions.isEmpty()) {
      return false;
    }
    for (JournalClient.RawRecord item : log.read(positions)) {
      take(item, restoring);
    }
    restoring.forEach(
        (source, restores) -> moveOn(source, restores, requireNonNull(positions.get(source.slot))));
    return true;
  }

  private void take(JournalClient.RawRecord item, Map<JournaledPartition, Boolean> active) {
    synchronized (memory) {
      JournaledPartition source = memory.source(item.key);
      Boolean restores = active.get(source);
      if (source != null && restores != null && source.slot == item.slot) {
        if (restores && item.offset >= source.applied) {
          restore(source, item);
        } else if (!restores && item.offset >= source.heard) {
          listen(source, item);
        }
      } else if (Arrays.equals(item.key, memory.keys.all) && JournalRecord.skim(item) != null) {
        forgetAll(item, dueFor(item, active));
      } else if (JournalRecord.versionOf(item.value) == 0 && !dueFor(item, active).isEmpty()) {
        health.unreadable(item);
      }
    }
  }

  /** The sources that have not been past a record of their slot. */
  private static Set<JournaledPartition> dueFor(
      JournalClient.RawRecord item, Map<JournaledPartition, Boolean> active) {
    Set<JournaledPartition> due = new HashSet<>();
    active.forEach(
        (source, restores) -> {
          if (source.slot == item.slot && item.offset >= source.position(restores)) {
            due.add(source);
          }
        });
    return due;
  }

  private void restore(JournaledPartition source, JournalClient.RawRecord item) {
    JournalRecord entry = JournalRecord.read(item, source.topic, source.partition);
    if (entry == null) {
      health.unreadable(item);
      if (JournalRecord.versionOf(item.value) > JournalRecord.VERSION) {
        // Its writer is in no chain here, so nothing else would show the gap.
        memory.doubt(source);
      }
    } else if (entry.stamp.isNone()) {
      forget(entry);
    } else {
      requireNonNull(source.restore).ids += memory.takeIn(source, entry, clock.getAsLong());
    }
    source.applied = item.offset + 1;
  }

  private void listen(JournaledPartition source, JournalClient.RawRecord item) {
    JournalRecord entry = JournalRecord.skim(item);
    boolean known = entry != null && (entry.stamp.isNone() || source.chain.has(entry.stamp));
    if (entry != null && known) {
      forget(entry);
    } else if (entry != null && entry.adopted != null && !source.isRestoring()) {
      source.elsewhere = true;
    }
    if (!known && source.applied == source.heard) {
      // The next restore begins here.
      source.applied = item.offset;
    } else if (source.applied == source.heard) {
      source.applied = item.offset + 1;
    }
    source.heard = item.offset + 1;
  }

  private void forget(JournalRecord entry) {
    for (JournalRecord.ForgottenId id : entry.forgotten) {
      if (memory.table.expiryOf(id.high, id.low) <= id.expiry) {
        memory.table.forget(id.high, id.low, clock.getAsLong());
      }
    }
  }

  /** Each source moves past the command, so that it never strikes later ids. */
  private void forgetAll(JournalClient.RawRecord item, Set<JournaledPartition> struck) {
    for (JournaledPartition source : struck) {
      source.holdsIdsUntil = 0;
      source.applied = item.offset + 1;
      source.heard = Math.max(source.heard, source.applied);
    }
    if (!struck.isEmpty()) {
      memory.table.forget(at -> struck.contains(memory.source(at.topic(), at.partition())));
    }
  }

  private void moveOn(JournaledPartition source, boolean restores, long reached) {
    if (restores || source.applied == source.heard) {
      source.applied = Math.max(source.applied, reached);
    }
    source.heard = Math.max(source.heard, reached);
    if (restores) {
      health.restoring(source, requireNonNull(source.restore));
    }
  }

  private void failed(Throwable failure) {
    if (Thread.currentThread().isInterrupted()) {
      return;
    }
    backoff.backOff(clock.getAsLong(), failure);
    listened.end();
    health.failed(this, failure);
    synchronized (memory) {
      blocked = JournalErrors.isLasting(failure);
      for (JournaledPartition source : memory.sources()) {
        if (blocked && source.isRestoring()) {
          requireNonNull(source.restore).end();
        }
      }
      memory.notifyAll();
    }
  }
}
