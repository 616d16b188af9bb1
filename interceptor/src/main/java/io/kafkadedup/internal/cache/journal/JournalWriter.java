package io.kafkadedup.internal.cache.journal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.cache.journal.JournalClient.RawRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Appends the accumulator's records to the journal topic, and resends them after a failure. Each
 * application partition has one record in flight and fails by itself, so a journal partition that
 * is offline holds up no other.
 */
final class JournalWriter {
  private static final long IDLE_WAIT_MS = 1_000;
  private static final long BUSY_WAIT_MS = 5;
  private static final long MAX_BACKLOG_WAIT_MS = 25;

  /** An append that takes longer is reported. It stays in flight, as the producer retries it. */
  private static final long MAX_SILENCE_MS = 10_000;

  /** If no append is answered for so long, the producer's metadata may be at fault. */
  private static final long PRODUCER_RESTART_MS = 30_000;

  /** Records are not split further than this. It fits a {@code max.message.bytes} of 2,000. */
  private static final int MIN_SPLIT_BYTES = 800;

  /** The attempts to append one partition's next record. */
  private static final class PendingAppend {
    final BackoffTimer backoff = new BackoffTimer();
    final BackoffTimer silenceTimer = new BackoffTimer();

    /** Both are null between attempts. */
    @Nullable RawRecord record;

    @Nullable CompletableFuture<Void> answer;
  }

  private final JournalState state;
  private final JournalAccumulator accumulator;
  private final JournalReader reader;
  private final JournalClient client;
  private final JournalMonitor monitor;
  private final LongSupplier clock;
  private final long rewriteIntervalMs;
  private final Map<JournaledPartition, PendingAppend> appends = new HashMap<>();
  private final BackoffTimer backoff = new BackoffTimer();
  private final BackoffTimer rewriteTimer = new BackoffTimer();
  private final BackoffTimer producerRestartTimer = new BackoffTimer();
  private long topicGeneration;

  /** It is lowered each time that a record is refused as too large. */
  private int maxValueBytes = Integer.MAX_VALUE;

  @GuardedBy("state")
  private boolean isBlocked;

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
    if (reader.journalPartitionCount() == 0 || backoff.remainingMs(now) > 0) {
      return Math.max(50, backoff.remainingMs(now));
    }
    try {
      maintain(now);
      List<CompletableFuture<Void>> beforeBacklog = new ArrayList<>();
      for (JournaledPartition partition : accumulator.partitionsToWrite()) {
        CompletableFuture<Void> answer = write(partition, now);
        if (answer != null && accumulator.hasBacklog(partition)) {
          beforeBacklog.add(answer);
        }
      }
      // With a backlog, go on as soon as there is an answer, without lingering.
      return awaitAny(beforeBacklog) ? 0 : appends.isEmpty() ? IDLE_WAIT_MS : BUSY_WAIT_MS;
    } catch (RuntimeException | Error e) {
      if (!Thread.currentThread().isInterrupted()) {
        restartProducer(now);
        onFailure(this, backoff, e);
      }
      return 1;
    }
  }

  private void maintain(long now) {
    if (topicGeneration != reader.topicGeneration()) {
      topicGeneration = reader.topicGeneration();
      restartProducer(now);
      rewriteTimer.reset();
    } else if (appends.values().stream().allMatch(append -> append.answer == null)) {
      producerRestartTimer.start(now, PRODUCER_RESTART_MS);
    } else if (producerRestartTimer.remainingMs(now) == 0) {
      restartProducer(now);
    }
    if (rewriteTimer.remainingMs(now) == 0) {
      rewriteTimer.start(now, rewriteIntervalMs);
      synchronized (state) {
        state.removeExpired(now);
      }
      accumulator.addOwnedCheckpoints(now);
    }
  }

  /** The records in flight are sent again. Readers skip one that arrives twice. */
  private void restartProducer(long now) {
    client.abortAppends();
    appends.values().forEach(append -> append.answer = null);
    producerRestartTimer.start(now, PRODUCER_RESTART_MS);
  }

  /** Sends a partition's records until one has to be waited for, and returns that one's answer. */
  private @Nullable CompletableFuture<Void> write(JournaledPartition partition, long now) {
    PendingAppend append = appends.computeIfAbsent(partition, absent -> new PendingAppend());
    while (append.backoff.remainingMs(clock.getAsLong()) == 0) {
      if (append.answer == null) {
        byte[] value = accumulator.nextValue(partition);
        if (value == null) {
          appends.remove(partition);
          monitor.onSuccess(append);
          return null;
        }
        send(partition, append, value, now);
      } else if (append.answer.isDone()) {
        onAnswer(partition, append, append.answer, now);
      } else {
        if (append.silenceTimer.remainingMs(now) == 0) {
          append.silenceTimer.start(now, MAX_SILENCE_MS);
          int journalPartition = requireNonNull(append.record).journalPartition;
          monitor.onFailure(append, JournalErrors.unanswered(journalPartition));
        }
        return append.answer;
      }
    }
    return null;
  }

  private void send(JournaledPartition partition, PendingAppend append, byte[] value, long now) {
    int journalPartition =
        JournalKeyCodec.journalPartition(
            partition.topic, partition.partition, reader.journalPartitionCount());
    RawRecord record = new RawRecord(journalPartition, -1, partition.key, value);
    if (value.length <= maxValueBytes || !split(partition, record)) {
      append.record = record;
      append.answer = client.append(record);
      append.silenceTimer.start(now, MAX_SILENCE_MS);
    }
  }

  /** Returns false if the record cannot be made smaller. */
  private boolean split(JournaledPartition partition, RawRecord raw) {
    JournalRecord record =
        requireNonNull(JournalRecord.read(raw, partition.topic, partition.partition));
    List<JournalRecordBuilder> parts =
        JournalRecordSplitter.split(record, maxValueBytes - JournalRecordBuilder.HEADROOM);
    boolean isSmaller =
        parts.size() > 1 || parts.get(0).size() <= maxValueBytes - JournalRecordBuilder.HEADROOM;
    if (isSmaller) {
      synchronized (state) {
        partition.writes.splitInFlight(parts);
      }
    }
    return isSmaller;
  }

  private void onAnswer(
      JournaledPartition partition,
      PendingAppend append,
      CompletableFuture<Void> answer,
      long now) {
    RawRecord record = requireNonNull(append.record);
    append.answer = null;
    append.record = null;
    producerRestartTimer.start(now, PRODUCER_RESTART_MS);
    try {
      answer.join();
    } catch (CompletionException e) {
      onRefused(partition, append, record, requireNonNull(e.getCause()));
      return;
    }
    append.backoff.reset();
    backoff.reset();
    monitor.onSuccess(append);
    monitor.onSuccess(this);
    monitor.onAppended(record.sizeInBytes());
    synchronized (state) {
      isBlocked = false;
      partition.writes.removeInFlight();
      state.notifyAll();
    }
  }

  private void onRefused(
      JournaledPartition partition, PendingAppend append, RawRecord record, Throwable failure) {
    if (!JournalErrors.isTooLarge(failure)) {
      onFailure(append, append.backoff, failure);
      return;
    }
    int length = requireNonNull(record.value).length;
    maxValueBytes = Math.max(MIN_SPLIT_BYTES, Math.min(maxValueBytes, length / 2));
    if (length <= maxValueBytes || !split(partition, record)) {
      // Sent again for ever, it would block all later records. Give it up: readers see a gap.
      onFailure(append, append.backoff, failure);
      monitor.onRecordDropped();
      synchronized (state) {
        partition.writes.removeInFlight();
      }
    }
  }

  private void onFailure(Object source, BackoffTimer timer, Throwable failure) {
    timer.backOff(clock.getAsLong(), failure);
    monitor.onFailure(source, failure);
    synchronized (state) {
      isBlocked = JournalErrors.needsOperator(failure);
      state.notifyAll();
    }
  }

  private static boolean awaitAny(List<CompletableFuture<Void>> answers) {
    if (answers.isEmpty()) {
      return false;
    }
    try {
      CompletableFuture.anyOf(answers.toArray(new CompletableFuture<?>[0]))
          .get(MAX_BACKLOG_WAIT_MS, MILLISECONDS);
      return true;
    } catch (ExecutionException e) {
      return true;
    } catch (TimeoutException e) {
      return false;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  /**
   * Waits until everything is written, the time is up or writes are blocked. True if it is written.
   */
  boolean awaitEmpty(Duration timeout) {
    long end = System.nanoTime() + timeout.toNanos();
    synchronized (state) {
      while (!accumulator.isEmpty()) {
        long left = end - System.nanoTime();
        if (left <= 0 || isBlocked || (reader.isBlocked() && reader.journalPartitionCount() == 0)) {
          return false;
        }
        try {
          NANOSECONDS.timedWait(state, left);
        } catch (InterruptedException e) {
          Thread.currentThread().interrupt();
          return false;
        }
      }
      return true;
    }
  }
}
