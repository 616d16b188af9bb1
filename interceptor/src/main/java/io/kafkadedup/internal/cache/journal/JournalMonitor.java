package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.cache.CacheFailure;
import io.kafkadedup.internal.cache.JournalEvents;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs what happens to a journal, and keeps count until one of its consumers reports it. */
final class JournalMonitor {
  private static final Logger LOG = LoggerFactory.getLogger(JournalStore.class);
  private static final long QUIET_MILLIS = Duration.ofMinutes(10).toMillis();
  private static final long PROGRESS_NANOS = Duration.ofSeconds(5).toNanos();
  private static final int MOST_UNTOLD = 10_000;

  private final String topic;
  private final LongSupplier clock;
  private final Set<Object> failing = new HashSet<>();
  private final Map<String, Long> warnedAt = new HashMap<>();
  private final Set<String> announced = new HashSet<>();

  private final Map<String, Long> errors = new HashMap<>();
  private final List<RestoreRequest> restores = new ArrayList<>();
  private long bytes;
  private volatile boolean hasNews;

  JournalMonitor(String topic, LongSupplier clock) {
    this.topic = topic;
    this.clock = clock;
  }

  /** The reader or the writer has failed. Each cause of an outage gets one warning. */
  synchronized void failed(Object worker, Throwable failure) {
    String kind = CacheFailure.kindOf(failure);
    count(kind);
    failing.add(worker);
    if (!announced.contains(kind) && mayWarn(kind)) {
      announced.add(kind);
      LOG.warn(
          "The journal {} is failing. Ids are kept in memory, but copies may pass after a restart"
              + " or a rebalance. Cause: {}",
          topic,
          failure instanceof CacheFailure
              ? UserText.printable(String.valueOf(failure.getMessage()))
              : kind);
    }
    LOG.debug("The journal {} has failed", topic, failure);
  }

  synchronized boolean isFailing() {
    return !failing.isEmpty();
  }

  synchronized void worked(Object worker) {
    if (failing.remove(worker) && failing.isEmpty() && !announced.isEmpty()) {
      announced.clear();
      LOG.info("The journal {} has recovered", topic);
    }
  }

  /** An entry was given up before it was written. */
  synchronized void dropped() {
    count("dropped");
    if (announced.isEmpty() && mayWarn("dropped")) {
      LOG.warn(
          "The journal {} takes writes too slowly, so some ids are not stored. Their copies may"
              + " pass after a restart or a rebalance",
          topic);
    }
  }

  synchronized void unreadable(JournalClient.RawRecord item) {
    count("unreadable");
    int version = JournalRecord.versionOf(item.value);
    if (mayWarn("unreadable")) {
      LOG.warn(
          "Skipping the record at {}-{}@{}, and any like it: {}",
          topic,
          item.slot,
          item.offset,
          version > JournalRecord.VERSION
              ? "a later version of kafka-dedup wrote it, so copies may pass until this one is"
                  + " upgraded"
              : version == 0 ? "kafka-dedup did not write it" : "it is damaged");
    }
  }

  synchronized void gap(JournaledPartition source) {
    count("gap");
    if (mayWarn("gap")) {
      LOG.warn(
          "The journal {} lacks some entries of {}, so copies of earlier records may pass",
          topic,
          source);
    }
  }

  void restoring(JournaledPartition source, RestoreRequest restore) {
    long now = System.nanoTime();
    if (now - restore.reportedNanos >= PROGRESS_NANOS) {
      restore.reportedNanos = now;
      LOG.info(
          "Restoring the ids of {} from {}: {}%, {} so far",
          source,
          topic,
          100 * (source.applied - restore.from) / Math.max(1, restore.to - restore.from),
          restore.ids);
    }
  }

  synchronized void restored(JournaledPartition source, RestoreRequest restore) {
    if (restore.first || restore.ids > 0) {
      long millis = TimeUnit.NANOSECONDS.toMillis(restore.endNanos - restore.startNanos);
      LOG.info("Restored {} ids of {} from {} in {} ms", restore.ids, source, topic, millis);
      hasNews |= restores.size() < MOST_UNTOLD && restores.add(restore);
    }
  }

  synchronized void appended(long more) {
    bytes += more;
    hasNews = true;
  }

  void tellNews(JournalEvents events) {
    if (!hasNews) {
      return;
    }
    Map<String, Long> newErrors;
    List<RestoreRequest> newRestores;
    long newBytes;
    synchronized (this) {
      newErrors = Map.copyOf(errors);
      newRestores = List.copyOf(restores);
      newBytes = bytes;
      errors.clear();
      restores.clear();
      bytes = 0;
      hasNews = false;
    }
    newErrors.forEach(events::journalFailed);
    newRestores.forEach(done -> events.restored(done.ids, done.endNanos - done.startNanos));
    events.appended(newBytes);
  }

  private void count(String kind) {
    errors.merge(kind, 1L, Long::sum);
    hasNews = true;
  }

  private boolean mayWarn(String kind) {
    long now = clock.getAsLong();
    Long last = warnedAt.get(kind);
    boolean due = last == null || Math.abs(now - last) >= QUIET_MILLIS;
    if (due) {
      warnedAt.put(kind, now);
    }
    return due;
  }
}
