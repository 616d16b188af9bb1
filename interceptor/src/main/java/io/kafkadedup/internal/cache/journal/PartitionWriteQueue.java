package io.kafkadedup.internal.cache.journal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * One application partition's records that are not in the journal topic yet. They are sent one at a
 * time, which keeps their order through any failure. A record gets its sequence number when it is
 * sent, so one that proves too large can still be split. The {@link JournalState}'s lock guards it.
 */
final class PartitionWriteQueue {
  private static final class QueuedRecord {
    final JournalRecordBuilder sections;
    final @Nullable WriterSequence predecessor;
    final boolean continued;

    /** Whether something before it was discarded. It then skips a number, so readers see a gap. */
    boolean followsGap;

    QueuedRecord(
        JournalRecordBuilder sections, @Nullable WriterSequence predecessor, boolean continued) {
      this.sections = sections;
      this.predecessor = predecessor;
      this.continued = continued;
    }

    /** Includes the objects that hold it. */
    int sizeInBytes() {
      return sections.size() + 160;
    }
  }

  final int writerId = ThreadLocalRandom.current().nextInt() | 1;

  /** The checkpoints that this process has written. Each of its records repeats them. */
  final Set<String> checkpointNames = new HashSet<>();

  final Set<String> unwrittenChunkNames = new LinkedHashSet<>();

  private final Deque<QueuedRecord> queue = new ArrayDeque<>();
  private @Nullable JournalRecordBuilder builder;
  private @Nullable QueuedRecord inFlight;
  private long queuedBytes;
  private int queuedLastParts;
  private long nextNumber;
  private boolean endsInGap;

  boolean isEmpty() {
    return builder == null && inFlight == null && queue.isEmpty();
  }

  long queuedBytes() {
    return queuedBytes;
  }

  /** The record that is being built, or null. */
  @Nullable JournalRecordBuilder builder() {
    return builder;
  }

  JournalRecordBuilder openBuilder() {
    builder = new JournalRecordBuilder();
    return builder;
  }

  /** Queues the record that is being built. */
  void closeBuilder(@Nullable WriterSequence predecessor, boolean continued) {
    QueuedRecord record = new QueuedRecord(requireNonNull(builder).trim(), predecessor, continued);
    record.followsGap = endsInGap;
    endsInGap = false;
    builder = null;
    queue.addLast(record);
    count(record, 1);
  }

  /** Whether a record with all its parts is being sent or waits to be. */
  boolean hasWholeRecord() {
    return queuedLastParts > 0 || inFlight != null;
  }

  /** Whether more is ready to be sent after the record that is in flight. */
  boolean hasBacklog() {
    return !queue.isEmpty();
  }

  /** Returns the value to send: the same one until it has been written, split or discarded. */
  byte[] nextValue(byte[] key) {
    if (inFlight == null) {
      inFlight = queue.removeFirst();
      count(inFlight, -1);
    }
    WriterSequence sequence = new WriterSequence(writerId, numberOf(inFlight));
    return inFlight.sections.build(key, sequence, inFlight.predecessor, inFlight.continued);
  }

  private long numberOf(QueuedRecord record) {
    return nextNumber + (record.followsGap ? 1 : 0);
  }

  /** The record in flight has been written, or given up, which leaves a gap. */
  void removeInFlight() {
    nextNumber = numberOf(requireNonNull(inFlight)) + 1;
    inFlight = null;
  }

  /** Replaces the record in flight, which has not been written, with parts of it. */
  void splitInFlight(List<JournalRecordBuilder> parts) {
    QueuedRecord whole = requireNonNull(inFlight);
    inFlight = null;
    for (int i = parts.size() - 1; i >= 0; i--) {
      boolean continued = whole.continued || i < parts.size() - 1;
      queue.addFirst(new QueuedRecord(parts.get(i), i == 0 ? whole.predecessor : null, continued));
      count(queue.getFirst(), 1);
    }
    queue.getFirst().followsGap = whole.followsGap;
  }

  void discardOldest() {
    count(queue.removeFirst(), -1);
    if (queue.isEmpty()) {
      markGap();
    } else {
      queue.getFirst().followsGap = true;
    }
  }

  /** Makes readers see a gap before the next record that is queued. */
  void markGap() {
    endsInGap = true;
  }

  private void count(QueuedRecord record, int sign) {
    queuedBytes += (long) sign * record.sizeInBytes();
    queuedLastParts += record.continued ? 0 : sign;
  }
}
