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
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;

/**
 * Reads the journal topic on its own thread, for two purposes. A <em>restore</em> applies
 * everything that other processes have written for a partition. Between restores it checks once a
 * second for commands to forget, and for a new owner of a partition. It applies no ids or
 * checkpoints then, because they must not change in the middle of a read epoch.
 *
 * <p>Only this thread changes a {@link JournaledPartition}'s offsets, so it reads them without the
 * lock.
 */
final class JournalReader {
  private static final long COMMAND_POLL_INTERVAL_MS = 1_000;

  /** A restore starts this much before the ttl, for writers whose clocks are behind. */
  private static final long MAX_CLOCK_SKEW_MS = Duration.ofMinutes(5).toMillis();

  /**
   * A restore reads at least so many records, however old: they hold the last owners' checkpoints.
   */
  private static final int MIN_RESTORED_RECORDS = 256;

  private final JournalState state;
  private final JournalClient client;
  private final JournalMonitor monitor;
  private final long ttlMs;
  private final LongSupplier clock;
  private final BackoffTimer backoff = new BackoffTimer();
  private final BackoffTimer commandPollTimer = new BackoffTimer();
  private volatile int journalPartitionCount;
  private volatile boolean blocked;

  JournalReader(
      JournalState state,
      JournalClient client,
      JournalMonitor monitor,
      Duration maxTtl,
      LongSupplier clock) {
    this.state = state;
    this.client = client;
    this.monitor = monitor;
    this.ttlMs = maxTtl.toMillis();
    this.clock = clock;
  }

  /** Zero while the topic is not known to exist. */
  int journalPartitionCount() {
    return journalPartitionCount;
  }

  /**
   * Whether restores fail for a reason that an operator must fix, so that polls should not wait.
   */
  boolean isBlocked() {
    return blocked;
  }

  /** One pass of the reader's loop. Returns the milliseconds until the next. */
  long runOnce() {
    long now = clock.getAsLong();
    if (backoff.remainingMs(now) > 0) {
      return backoff.remainingMs(now);
    }
    try {
      List<JournaledPartition> partitions = selectPartitions(now);
      boolean more = read(partitions);
      state.ids.reportSize();
      if (!partitions.isEmpty()) {
        blocked = false;
        backoff.reset();
        monitor.onSuccess(this);
      }
      return more ? 0 : COMMAND_POLL_INTERVAL_MS;
    } catch (RuntimeException | Error e) {
      onFailure(e);
      return 1;
    }
  }

  /**
   * Returns the partitions that we own or are restoring. Fetches their journal partitions' end
   * offsets if a restore has been requested, or it is time to check for commands.
   */
  private List<JournaledPartition> selectPartitions(long now) {
    List<JournaledPartition> partitions;
    Map<JournaledPartition, RestoreRequest> begun = new HashMap<>();
    synchronized (state) {
      partitions =
          state.partitions().stream()
              .filter(partition -> !partition.ownedByOther || partition.isRestoring())
              .collect(toList());
      for (JournaledPartition partition : partitions) {
        if (partition.isRestoring()
            && requireNonNull(partition.request).endOffset == JournaledPartition.UNKNOWN) {
          begun.put(partition, partition.request);
        }
      }
    }
    if (partitions.isEmpty() || (begun.isEmpty() && commandPollTimer.remainingMs(now) > 0)) {
      return partitions;
    }
    Map<Integer, Long> endOffsets = client.endOffsets(assignJournalPartitions(partitions));
    for (JournaledPartition partition : partitions) {
      partition.journalEndOffset = requireNonNull(endOffsets.get(partition.journalPartition));
      if (partition.commandOffset > partition.journalEndOffset) {
        // The end offset has gone back, so the topic has been recreated. Read it from the start.
        partition.restoredOffset = JournaledPartition.UNKNOWN;
        partition.commandOffset = 0;
      }
      partition.commandOffset =
          partition.commandOffset == JournaledPartition.UNKNOWN
              ? partition.journalEndOffset
              : partition.commandOffset;
    }
    begun.forEach((partition, request) -> beginRestore(partition, request, now));
    commandPollTimer.start(now, COMMAND_POLL_INTERVAL_MS);
    return partitions;
  }

  /** Works out each partition's journal partition, and returns the set of those. */
  private Set<Integer> assignJournalPartitions(List<JournaledPartition> partitions) {
    int count = client.journalPartitionCount(partitions.get(0).topic);
    journalPartitionCount = count;
    Set<Integer> used = new HashSet<>();
    for (JournaledPartition partition : partitions) {
      int journalPartition =
          JournalKeyCodec.journalPartition(partition.topic, partition.partition, count);
      if (journalPartition != partition.journalPartition) {
        partition.journalPartition = journalPartition;
        partition.restoredOffset = JournaledPartition.UNKNOWN;
        partition.commandOffset = JournaledPartition.UNKNOWN;
      }
      used.add(journalPartition);
    }
    return used;
  }

  private void beginRestore(JournaledPartition partition, RestoreRequest request, long now) {
    request.isFirstRestore = partition.restoredOffset == JournaledPartition.UNKNOWN;
    if (partition.journalEndOffset - partition.restoredOffset > MIN_RESTORED_RECORDS) {
      long recent =
          client.offsetForTime(partition.journalPartition, now - ttlMs - MAX_CLOCK_SKEW_MS);
      partition.restoredOffset =
          Math.max(
              partition.restoredOffset,
              Math.min(recent, partition.journalEndOffset - MIN_RESTORED_RECORDS));
    }
    partition.restoredOffset = Math.max(0, partition.restoredOffset);
    request.startOffset = partition.restoredOffset;
    request.endOffset = partition.journalEndOffset;
  }

  /** Reads once, and returns whether there is more to read. */
  private boolean read(List<JournaledPartition> all) {
    Map<JournaledPartition, Boolean> restoring = new HashMap<>();
    Map<Integer, Long> positions = new HashMap<>();
    synchronized (state) {
      for (JournaledPartition partition : all) {
        RestoreRequest request = partition.request;
        boolean isRestoring =
            request != null && !request.isDone() && request.endOffset != JournaledPartition.UNKNOWN;
        if (isRestoring
            && partition.readOffset(true)
                >= Math.min(requireNonNull(request).endOffset, partition.journalEndOffset)) {
          request.complete();
          monitor.onRestored(partition, request);
          state.notifyAll();
        } else if (isRestoring
            || (partition.commandOffset < partition.journalEndOffset && !partition.ownedByOther)) {
          restoring.put(partition, isRestoring);
          positions.merge(partition.journalPartition, partition.readOffset(isRestoring), Math::min);
        }
      }
    }
    if (positions.isEmpty()) {
      return false;
    }
    for (JournalClient.RawRecord raw : client.read(positions)) {
      process(raw, restoring);
    }
    restoring.forEach(
        (partition, isRestoring) ->
            advance(
                partition, isRestoring, requireNonNull(positions.get(partition.journalPartition))));
    return true;
  }

  private void process(JournalClient.RawRecord raw, Map<JournaledPartition, Boolean> active) {
    synchronized (state) {
      JournaledPartition partition = state.partition(raw.key);
      Boolean isRestoring = active.get(partition);
      if (partition != null
          && isRestoring != null
          && partition.journalPartition == raw.journalPartition) {
        if (isRestoring && raw.offset >= partition.restoredOffset) {
          restore(partition, raw);
        } else if (!isRestoring && raw.offset >= partition.commandOffset) {
          checkForCommands(partition, raw);
        }
      } else if (Arrays.equals(raw.key, state.keyCodec.forgetAllKey)
          && JournalRecord.readHeader(raw) != null) {
        forgetAll(raw, partitionsNotPast(raw, active));
      } else if (JournalRecord.versionOf(raw.value) == 0
          && !partitionsNotPast(raw, active).isEmpty()) {
        monitor.onUnreadableRecord(raw);
      }
    }
  }

  /** The partitions that have not yet read past this record of their journal partition. */
  private static Set<JournaledPartition> partitionsNotPast(
      JournalClient.RawRecord raw, Map<JournaledPartition, Boolean> active) {
    Set<JournaledPartition> notPast = new HashSet<>();
    active.forEach(
        (partition, isRestoring) -> {
          if (partition.journalPartition == raw.journalPartition
              && raw.offset >= partition.readOffset(isRestoring)) {
            notPast.add(partition);
          }
        });
    return notPast;
  }

  @GuardedBy("state")
  private void restore(JournaledPartition partition, JournalClient.RawRecord raw) {
    JournalRecord record = JournalRecord.read(raw, partition.topic, partition.partition);
    if (record == null) {
      monitor.onUnreadableRecord(raw);
      if (JournalRecord.versionOf(raw.value) > JournalRecord.VERSION) {
        // A later version wrote this. We cannot read its sequence number, so the validator would
        // never see the gap. Treat it as missing.
        state.markRecordsMissing(partition);
      }
    } else if (record.sequence.isNone()) {
      forget(record);
    } else {
      requireNonNull(partition.request).restoredIds +=
          state.apply(partition, record, clock.getAsLong());
    }
    partition.restoredOffset = raw.offset + 1;
  }

  private void checkForCommands(JournaledPartition partition, JournalClient.RawRecord raw) {
    JournalRecord record = JournalRecord.readHeader(raw);
    boolean known =
        record != null
            && (record.sequence.isNone() || partition.sequences.hasSeen(record.sequence));
    if (record != null && known) {
      forget(record);
    } else if (record != null && record.predecessor != null && !partition.isRestoring()) {
      partition.ownedByOther = true;
    }
    if (!known && partition.restoredOffset == partition.commandOffset) {
      // We have not applied this record, so the next restore must begin with it.
      partition.restoredOffset = raw.offset;
    } else if (partition.restoredOffset == partition.commandOffset) {
      partition.restoredOffset = raw.offset + 1;
    }
    partition.commandOffset = raw.offset + 1;
  }

  private void forget(JournalRecord record) {
    for (JournalRecord.ForgottenId id : record.forgotten) {
      state.ids.update((table, evictions) -> table.forget(id.fingerprint, id.expiryMs));
    }
  }

  /** Also moves each partition past the command, so that it is not applied again to later ids. */
  @GuardedBy("state")
  private void forgetAll(JournalClient.RawRecord raw, Set<JournaledPartition> affected) {
    for (JournaledPartition partition : affected) {
      partition.maxIdExpiryMs = 0;
      partition.restoredOffset = raw.offset + 1;
      partition.commandOffset = Math.max(partition.commandOffset, partition.restoredOffset);
    }
    Set<TopicPartition> names =
        affected.stream()
            .map(each -> new TopicPartition(each.topic, each.partition))
            .collect(Collectors.toSet());
    if (!names.isEmpty()) {
      state.ids.update(
          (table, evictions) ->
              table.forget(
                  epoch -> names.contains(new TopicPartition(epoch.topic(), epoch.partition()))));
    }
  }

  private void advance(JournaledPartition partition, boolean isRestoring, long offset) {
    if (isRestoring || partition.restoredOffset == partition.commandOffset) {
      partition.restoredOffset = Math.max(partition.restoredOffset, offset);
    }
    partition.commandOffset = Math.max(partition.commandOffset, offset);
    if (isRestoring) {
      monitor.onRestoreProgress(partition, requireNonNull(partition.request));
    }
  }

  private void onFailure(Throwable failure) {
    if (Thread.currentThread().isInterrupted()) {
      return;
    }
    backoff.backOff(clock.getAsLong(), failure);
    commandPollTimer.reset();
    monitor.onFailure(this, failure);
    synchronized (state) {
      blocked = JournalErrors.needsOperator(failure);
      for (JournaledPartition partition : state.partitions()) {
        if (blocked && partition.isRestoring()) {
          requireNonNull(partition.request).complete();
        }
      }
      state.notifyAll();
    }
  }
}
