package io.kafkadedup.internal.cache.journal;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.RateLimiter;
import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.event.DedupListener;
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

/**
 * Logs what a journal's threads do, and counts it until a consumer's thread fetches the counts for
 * the metrics with {@link #drainEvents}. Thread-safe.
 */
final class JournalMonitor {
  private static final Logger LOG = LoggerFactory.getLogger(JournalStore.class);
  private static final Duration WARNING_INTERVAL = Duration.ofMinutes(10);
  private static final long PROGRESS_INTERVAL_NANOS = Duration.ofSeconds(5).toNanos();
  private static final int MAX_UNREPORTED_RESTORES = 10_000;
  private static final String CLOSED_UNWRITTEN =
      "Closing before the last ids were written to the journal {}, so their copies may pass";

  private final String topic;
  private final LongSupplier clock;

  @GuardedBy("this")
  private final Set<Object> failingSources = new HashSet<>();

  @GuardedBy("this")
  private final Map<String, RateLimiter> warningLimiters = new HashMap<>();

  @GuardedBy("this")
  private final Set<String> loggedErrorKinds = new HashSet<>();

  @GuardedBy("this")
  private final Map<String, Long> errors = new HashMap<>();

  @GuardedBy("this")
  private final List<RestoreRequest> restores = new ArrayList<>();

  @GuardedBy("this")
  private long appendedBytes;

  private volatile boolean hasEvents;

  JournalMonitor(String topic, LongSupplier clock) {
    this.topic = topic;
    this.clock = clock;
  }

  /**
   * Reads or writes have failed. Each cause of an outage gets one warning.
   *
   * @param source stands for what has failed, until it is given to {@link #onSuccess}
   */
  synchronized void onFailure(Object source, Throwable failure) {
    String kind = CacheFailure.kindOf(failure);
    count(kind);
    failingSources.add(source);
    if (!loggedErrorKinds.contains(kind) && mayWarn(kind)) {
      loggedErrorKinds.add(kind);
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
    return !failingSources.isEmpty();
  }

  synchronized void onSuccess(Object source) {
    if (failingSources.remove(source) && failingSources.isEmpty() && !loggedErrorKinds.isEmpty()) {
      loggedErrorKinds.clear();
      LOG.info("The journal {} has recovered", topic);
    }
  }

  /**
   * A record was discarded before it was written, because the accumulator was full or it was too
   * large.
   */
  synchronized void onRecordDropped() {
    count("dropped");
    if (loggedErrorKinds.isEmpty() && mayWarn("dropped")) {
      LOG.warn(
          "The journal {} cannot be written fast enough, so some ids are not stored. Their copies may"
              + " pass after a restart or a rebalance",
          topic);
    }
  }

  synchronized void onUnreadableRecord(JournalClient.RawRecord raw) {
    count("unreadable");
    int version = JournalRecord.versionOf(raw.value);
    if (mayWarn("unreadable")) {
      LOG.warn(
          "Skipping the record at {}-{}@{}, and any like it: {}",
          topic,
          raw.journalPartition,
          raw.offset,
          version > JournalRecord.VERSION
              ? "a later version of kafka-dedup wrote it, so copies may pass until this one is"
                  + " upgraded"
              : version == 0 ? "kafka-dedup did not write it" : "it is damaged");
    }
  }

  synchronized void onGap(JournaledPartition partition) {
    count("gap");
    if (mayWarn("gap")) {
      LOG.warn(
          "The journal {} is missing some records for {}, so copies of earlier records may pass. Check its retention.ms and cleanup.policy, and the previous owner's log",
          topic,
          partition);
    }
  }

  /** A batch has stopped waiting. If the reader is blocked, its own warning has said all. */
  synchronized void onNotRestored(JournaledPartition partition, boolean isReaderBlocked) {
    count("not_restored");
    if (!isReaderBlocked && mayWarn("not_restored")) {
      LOG.warn(
          "Deduplicating {} from memory until its ids are restored from the journal {}, so copies"
              + " of earlier records may pass. The restore has made no progress for 5 s, or has"
              + " timed out after journal.restore.timeout. It goes on in the background",
          partition,
          topic);
    }
  }

  synchronized void onPreviousOwnerLate(JournaledPartition partition) {
    count("incomplete");
    if (mayWarn("incomplete")) {
      LOG.warn(
          "The journal {} ends before the offset at which {} starts. If its previous owner was"
              + " killed, copies of that one's last records may pass. If its writes are only late,"
              + " they count once they arrive",
          topic,
          partition);
    }
  }

  synchronized void onTopicRecreated() {
    count("recreated");
    if (mayWarn("recreated")) {
      LOG.warn(
          "The journal topic {} has been recreated, truncated or given more partitions. The ids"
              + " that it held are only in memory now, so their copies may pass after a restart or"
              + " a rebalance",
          topic);
    }
  }

  /** The problem continues a sentence that begins with the topic's name. */
  synchronized void onUnsuitableTopic(String problem) {
    count("misconfigured");
    if (mayWarn(problem)) {
      LOG.warn("The journal topic {} {}", topic, UserText.printable(problem));
    }
  }

  synchronized void onClosedUnwritten() {
    count("dropped");
    if (loggedErrorKinds.isEmpty()) {
      LOG.warn(CLOSED_UNWRITTEN, topic);
    } else {
      LOG.info(CLOSED_UNWRITTEN, topic);
    }
  }

  void onRestoreProgress(JournaledPartition partition, RestoreRequest request) {
    if (request.isDueForLog(PROGRESS_INTERVAL_NANOS)) {
      LOG.info(
          "Restoring the ids of {} from {}: {}%, {} so far",
          partition, topic, request.percentDoneAt(partition.restoredOffset), request.restoredIds());
    }
  }

  synchronized void onRestored(JournaledPartition partition, RestoreRequest request) {
    if (request.isFirstRestore || request.isAbandoned() || request.restoredIds() > 0) {
      long millis = TimeUnit.NANOSECONDS.toMillis(request.durationNanos());
      LOG.info(
          "Restored {} ids of {} from {} in {} ms",
          request.restoredIds(),
          partition,
          topic,
          millis);
      hasEvents |= restores.size() < MAX_UNREPORTED_RESTORES && restores.add(request);
    }
  }

  synchronized void onAppended(long more) {
    appendedBytes += more;
    hasEvents = true;
  }

  void drainEvents(DedupListener listener) {
    if (!hasEvents) {
      return;
    }
    Map<String, Long> newErrors;
    List<RestoreRequest> newRestores;
    long newBytes;
    synchronized (this) {
      newErrors = Map.copyOf(errors);
      newRestores = List.copyOf(restores);
      newBytes = appendedBytes;
      errors.clear();
      restores.clear();
      appendedBytes = 0;
      hasEvents = false;
    }
    newErrors.forEach(listener::onJournalError);
    newRestores.forEach(
        done -> listener.onJournalRestored(done.restoredIds(), done.durationNanos()));
    listener.onJournalAppended(newBytes);
  }

  @GuardedBy("this")
  private void count(String kind) {
    errors.merge(kind, 1L, Long::sum);
    hasEvents = true;
  }

  @GuardedBy("this")
  private boolean mayWarn(String kind) {
    return warningLimiters
        .computeIfAbsent(kind, absent -> new RateLimiter(1, WARNING_INTERVAL))
        .tryAcquire(clock.getAsLong());
  }
}
