package io.kafkadedup.internal.cache.journal;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * Reads the journal topic on its own thread, and applies what others have written for the
 * partitions that this process owns. It looks for new records once a second, and at once when a
 * batch has requested a <em>restore</em>. So a previous owner's last record counts however late it
 * lands, as does a command to forget.
 */
final class JournalReader {
  private static final long CHECK_INTERVAL_MS = 1_000;

  /** Between passes, while a restore waits for a journal partition that does not answer. */
  private static final long RETRY_INTERVAL_MS = 100;

  /** A restore starts this much before the ttl, for writers whose clocks are behind. */
  private static final long MAX_CLOCK_SKEW_MS = Duration.ofMinutes(5).toMillis();

  /**
   * A restore reads at least so many records, however old: they hold the last owners' checkpoints.
   */
  private static final int MIN_RESTORED_RECORDS = 256;

  private final JournalState state;
  private final JournalClient client;
  private final JournalMonitor monitor;
  private final RecordRestorer restorer;
  private final EndOffsetTracker endOffsets;
  private final long ttlMs;
  private final LongSupplier clock;
  private final BackoffTimer backoff = new BackoffTimer();
  private final BackoffTimer checkTimer = new BackoffTimer();
  private volatile int journalPartitionCount;
  private volatile long topicGeneration;
  private volatile boolean isFailing;
  private volatile boolean isBlocked;

  JournalReader(
      JournalState state,
      JournalClient client,
      JournalMonitor monitor,
      Duration maxTtl,
      LongSupplier clock) {
    this.state = state;
    this.client = client;
    this.monitor = monitor;
    this.restorer = new RecordRestorer(state, monitor, maxTtl, clock);
    this.endOffsets = new EndOffsetTracker(client, monitor, clock);
    this.ttlMs = maxTtl.toMillis();
    this.clock = clock;
  }

  /** Zero while the topic is not known to exist. */
  int journalPartitionCount() {
    return journalPartitionCount;
  }

  /** Changes when the topic turns out to have been recreated. */
  long topicGeneration() {
    return topicGeneration;
  }

  /** Whether the topic as a whole cannot be read. */
  boolean isFailing() {
    return isFailing;
  }

  /** Whether that has a reason which an operator must fix, so that polls should not wait. */
  boolean isBlocked() {
    return isBlocked;
  }

  /** One pass of the reader's loop. Returns the milliseconds until the next. */
  long runOnce() {
    long now = clock.getAsLong();
    if (backoff.remainingMs(now) > 0) {
      return backoff.remainingMs(now);
    }
    try {
      List<JournaledPartition> owned;
      Map<JournaledPartition, Integer> generations = new HashMap<>();
      synchronized (state) {
        owned = state.partitions().stream().filter(each -> each.isOwned).collect(toList());
        for (JournaledPartition partition : owned) {
          if (partition.request != null && partition.request.needsEndOffset()) {
            generations.put(partition, partition.request.generation());
          }
        }
      }
      if (owned.isEmpty()) {
        return CHECK_INTERVAL_MS;
      }
      if (checkTimer.remainingMs(now) == 0
          || generations.keySet().stream()
              .anyMatch(p -> endOffsets.mayAsk(p.journalPartition, now))) {
        fetchEndOffsets(owned, generations, now);
        checkTimer.start(clock.getAsLong(), CHECK_INTERVAL_MS);
      }
      boolean more = read(owned);
      state.ids.reportSize();
      isFailing = false;
      isBlocked = false;
      backoff.reset();
      monitor.onSuccess(this);
      return more ? 0 : generations.isEmpty() ? CHECK_INTERVAL_MS : RETRY_INTERVAL_MS;
    } catch (RuntimeException | Error e) {
      onFailure(e);
      return 1;
    }
  }

  /** {@code generations} has the partitions whose restore needs an end offset. */
  private void fetchEndOffsets(
      List<JournaledPartition> owned, Map<JournaledPartition, Integer> generations, long now) {
    int previousCount = journalPartitionCount;
    int count = client.journalPartitionCount(owned.get(0).topic);
    if (previousCount == 0) {
      client.topicProblems().forEach(monitor::onUnsuitableTopic);
    }
    boolean isRecreated = previousCount != 0 && count != previousCount;
    Set<Integer> used = new HashSet<>();
    for (JournaledPartition partition : owned) {
      int journalPartition =
          JournalKeyCodec.journalPartition(partition.topic, partition.partition, count);
      if (isRecreated || journalPartition != partition.journalPartition) {
        rewind(partition);
      }
      partition.journalPartition = journalPartition;
      used.add(journalPartition);
    }
    journalPartitionCount = count;
    if (isRecreated) {
      onRecreated();
    }

    boolean isTruncated = false;
    Map<Integer, Long> answers = endOffsets.fetch(used, now);
    for (JournaledPartition partition : owned) {
      Long endOffset = answers.get(partition.journalPartition);
      if (endOffset != null && endOffset < partition.restoredOffset) {
        isTruncated = true;
        rewind(partition);
      }
      Integer generation = generations.get(partition);
      if (endOffset != null && generation != null) {
        beginRestore(partition, generation, endOffset, now);
      }
    }
    if (isTruncated) {
      onRecreated();
    }
  }

  /** The topic is no longer the one that the partition's offset refers to. */
  private void rewind(JournaledPartition partition) {
    if (partition.restoredOffset == JournaledPartition.UNKNOWN) {
      return;
    }
    synchronized (state) {
      partition.restoredOffset = 0;
      if (partition.request != null) {
        // Another process may have had the partition, and its tombstones are gone with the topic.
        // Deliver the keyed copies of all earlier ids, or a row could stay deleted.
        state.markRecordsMissing(partition);
      }
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only this thread writes it.
  private void onRecreated() {
    topicGeneration++;
    monitor.onTopicRecreated();
    client.topicProblems().forEach(monitor::onUnsuitableTopic);
  }

  private void beginRestore(
      JournaledPartition partition, int generation, long endOffset, long now) {
    long startOffset = Math.max(0, partition.restoredOffset);
    RestoreRequest request;
    boolean hasBegun;
    synchronized (state) {
      request = requireNonNull(partition.request);
      hasBegun = request.hasBegun();
    }
    if (!hasBegun && endOffset - startOffset > MIN_RESTORED_RECORDS) {
      long recent =
          client.offsetForTime(partition.journalPartition, now - ttlMs - MAX_CLOCK_SKEW_MS);
      startOffset = Math.max(startOffset, Math.min(recent, endOffset - MIN_RESTORED_RECORDS));
    }
    synchronized (state) {
      partition.restoredOffset = startOffset;
      request.onEndOffset(generation, startOffset, endOffset);
    }
  }

  /** Reads once, and returns whether there is more to read. */
  private boolean read(List<JournaledPartition> owned) {
    Set<JournaledPartition> behind = new HashSet<>();
    Map<Integer, Long> positions = new HashMap<>();
    synchronized (state) {
      for (JournaledPartition partition : owned) {
        if (updateRestore(partition)
            && partition.restoredOffset < endOffsets.endOffset(partition.journalPartition)) {
          behind.add(partition);
          positions.merge(partition.journalPartition, partition.restoredOffset, Math::min);
        }
      }
    }
    if (positions.isEmpty()) {
      return false;
    }
    Map<Integer, Long> before = Map.copyOf(positions);
    for (JournalClient.RawRecord raw : client.read(positions)) {
      process(raw, behind);
    }
    synchronized (state) {
      for (JournaledPartition partition : behind) {
        long position = requireNonNull(positions.get(partition.journalPartition));
        partition.restoredOffset = Math.max(partition.restoredOffset, position);
        if (partition.request != null
            && position > requireNonNull(before.get(partition.journalPartition))) {
          partition.request.onProgress();
          monitor.onRestoreProgress(partition, partition.request);
        }
      }
    }
    return true;
  }

  /** Completes the partition's restore if it has read enough. Returns whether it can be read. */
  @GuardedBy("state")
  private boolean updateRestore(JournaledPartition partition) {
    if (partition.journalPartition < 0) {
      return false;
    }
    RestoreRequest request = partition.request;
    boolean isAnswering = endOffsets.isAnswering(partition.journalPartition);
    if (request != null && !isAnswering) {
      request.onUnanswered();
      state.notifyAll();
    } else if (request != null
        && !request.needsEndOffset()
        && partition.restoredOffset
            >= Math.min(request.endOffset(), endOffsets.endOffset(partition.journalPartition))) {
      completeRestore(partition, request);
    }
    return isAnswering && partition.restoredOffset != JournaledPartition.UNKNOWN;
  }

  @GuardedBy("state")
  private void completeRestore(JournaledPartition partition, RestoreRequest request) {
    if (request.hasSkippedOldRecords() && state.lacksCheckpointOrChunks(partition, request)) {
      // The group has been down for longer than the ttl. Its checkpoint and trailing duplicates
      // count for as long as the topic has them, so read what was skipped too.
      request.restart();
      partition.sequences.clear();
      partition.restoredOffset = 0;
    } else {
      state.completeRestore(partition, request, clock.getAsLong());
      monitor.onRestored(partition, request);
      state.notifyAll();
    }
  }

  private void process(JournalClient.RawRecord raw, Set<JournaledPartition> behind) {
    synchronized (state) {
      JournaledPartition partition = state.partition(raw.key);
      if (partition != null) {
        if (behind.contains(partition) && isUnread(raw, partition)) {
          if (partition.isOwned) {
            restorer.restore(partition, raw);
            partition.restoredOffset = raw.offset + 1;
          } else {
            // It has just been taken over. Leave its new owner's records to our next restore.
            behind.remove(partition);
          }
        }
      } else if (Arrays.equals(raw.key, state.keyCodec.forgetAllKey)
          && JournalRecord.readHeader(raw) != null) {
        List<JournaledPartition> affected = notPast(raw, behind);
        restorer.forgetAll(affected);
        // Move past the command, so that it is not applied again to later ids.
        affected.forEach(each -> each.restoredOffset = raw.offset + 1);
      } else if (JournalRecord.versionOf(raw.value) == 0 && !notPast(raw, behind).isEmpty()) {
        monitor.onUnreadableRecord(raw);
      }
    }
  }

  private static List<JournaledPartition> notPast(
      JournalClient.RawRecord raw, Set<JournaledPartition> partitions) {
    return partitions.stream().filter(partition -> isUnread(raw, partition)).collect(toList());
  }

  private static boolean isUnread(JournalClient.RawRecord raw, JournaledPartition partition) {
    return partition.journalPartition == raw.journalPartition
        && raw.offset >= partition.restoredOffset;
  }

  /** The restores stay requested, and are tried again. */
  private void onFailure(Throwable failure) {
    if (Thread.currentThread().isInterrupted()) {
      return;
    }
    backoff.backOff(clock.getAsLong(), failure);
    checkTimer.reset();
    monitor.onFailure(this, failure);
    synchronized (state) {
      isFailing = true;
      isBlocked = JournalErrors.needsOperator(failure);
      state.notifyAll();
    }
  }
}
