package io.kafkadedup.internal.cache.journal;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.cache.compact.CompactTable;
import io.kafkadedup.internal.rule.CheckpointMerger;
import io.kafkadedup.internal.rule.ClaimRequest;
import io.kafkadedup.internal.rule.ExpiryPolicy;
import io.kafkadedup.internal.rule.PartitionReadEpoch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Buffers what has been stored in memory but not yet in the journal topic, like the producer's
 * {@code RecordAccumulator}. The polls of a partition collect in one builder until the writer
 * drains it, and only the last value of each checkpoint is written with them.
 */
final class JournalAccumulator {
  /**
   * Over a million ids. Beyond it, the oldest records are discarded, and readers will see a gap.
   */
  static final int MAX_QUEUED_BYTES = 16 << 20;

  private static final int MAX_BUILDER_BYTES = 1 << 20;

  /** An encoded record that waits to be sent. */
  static final class ReadyRecord {
    final JournaledPartition partition;
    final byte[] value;

    ReadyRecord(JournaledPartition partition, byte[] value) {
      this.partition = partition;
      this.value = value;
    }

    /** Includes the objects that hold it. */
    int sizeInBytes() {
      return value.length + 48;
    }
  }

  private final JournalState state;
  private final JournalMonitor monitor;

  @GuardedBy("state")
  private final List<JournaledPartition> withOpenBuilder = new ArrayList<>();

  @GuardedBy("state")
  private final Deque<ReadyRecord> queue = new ArrayDeque<>();

  @GuardedBy("state")
  private long builderBytes;

  @GuardedBy("state")
  private long queuedBytes;

  JournalAccumulator(JournalState state, JournalMonitor monitor) {
    this.state = state;
    this.monitor = monitor;
  }

  boolean isEmpty() {
    synchronized (state) {
      return withOpenBuilder.isEmpty() && queue.isEmpty();
    }
  }

  void addCheckpoint(JournaledPartition partition, String name) {
    synchronized (state) {
      (CheckpointMerger.isChunk(name)
              ? partition.unwrittenChunkNames
              : partition.ownCheckpointNames)
          .add(name);
      builderFor(partition);
    }
  }

  /** Adds the claims that the table has stored. */
  void addClaims(ClaimRequest claims, long now) {
    synchronized (state) {
      addStoredIds(claims, now);
      if (builderBytes > MAX_BUILDER_BYTES) {
        closeBuilders();
      }
    }
  }

  @GuardedBy("state")
  @SuppressWarnings("ReferenceEquality") // A short cut: the claims of a batch share their objects.
  private void addStoredIds(ClaimRequest claims, long now) {
    PartitionReadEpoch partitionEpoch = null;
    ExpiryPolicy expiryPolicy = null;
    JournaledPartition partition = null;
    long newExpiryMs = 0;
    for (int i = 0; i < claims.size(); i++) {
      if (!claims.wasStored(i)) {
        continue;
      }
      if (partition == null
          || claims.partitionEpoch(i) != partitionEpoch
          || claims.expiryPolicy(i) != expiryPolicy) {
        partitionEpoch = claims.partitionEpoch(i);
        expiryPolicy = claims.expiryPolicy(i);
        partition = state.partition(partitionEpoch.topic(), partitionEpoch.partition());
        partition.ownedByOther = false;
        newExpiryMs = CompactTable.roundExpiry(now + expiryPolicy.ttlMsAt(now));
        partition.maxIdExpiryMs = Math.max(partition.maxIdExpiryMs, newExpiryMs);
      }
      long high = claims.high(i);
      int low = claims.low(i);
      JournalRecordBuilder builder = builderFor(partition);
      int before = builder.size();
      builder.addId(
          high,
          low,
          claims.partitionEpoch(i),
          claims.offset(i),
          claims.timestamp(i),
          claims.isEpochUpdate(i)
              ? state.ids.query(table -> table.expiryOf(high, low))
              : newExpiryMs);
      builderBytes += builder.size() - before;
    }
  }

  /**
   * After a failure, the table may hold ids that will never be written. Skipping a sequence number
   * makes readers see a gap.
   */
  void skipSequenceNumbers() {
    synchronized (state) {
      for (JournaledPartition partition : state.partitions()) {
        partition.nextSequence = partition.nextSequence.next();
      }
    }
  }

  @GuardedBy("state")
  private JournalRecordBuilder builderFor(JournaledPartition partition) {
    JournalRecordBuilder builder = partition.builder;
    if (builder != null && !builder.isFull()) {
      return builder;
    } else if (builder == null) {
      withOpenBuilder.add(partition);
    } else {
      enqueue(partition, builder, true);
    }
    partition.builder = new JournalRecordBuilder();
    return partition.builder;
  }

  @GuardedBy("state")
  private void closeBuilders() {
    for (JournaledPartition partition : withOpenBuilder) {
      for (String name : partition.unwrittenChunkNames) {
        addTo(builderFor(partition), name, partition.checkpoints.get(name));
        state.removeIfDeleted(partition, name);
      }
      partition.unwrittenChunkNames.clear();
      // Put the checkpoints in the last part. A reader applies no part before that one, so it never
      // has an id without the checkpoint that knows its epoch.
      JournalRecordBuilder last = builderFor(partition);
      partition.ownCheckpointNames.forEach(
          name -> addTo(last, name, partition.checkpoints.get(name)));
      enqueue(partition, last, false);
      partition.builder = null;
    }
    withOpenBuilder.clear();
    builderBytes = 0;
  }

  private static void addTo(
      JournalRecordBuilder builder, String name, @Nullable JournaledCheckpoint checkpoint) {
    if (checkpoint != null) {
      builder.addCheckpoint(name, checkpoint);
    }
  }

  @GuardedBy("state")
  private void enqueue(
      JournaledPartition partition, JournalRecordBuilder builder, boolean continued) {
    WriterSequence sequence = partition.nextSequence;
    WriterSequence last = partition.sequences.last();
    partition.nextSequence = sequence.next();
    partition.sequences.add(sequence);
    WriterSequence predecessor = last.writerId == sequence.writerId ? null : last;
    ReadyRecord ready =
        new ReadyRecord(partition, builder.build(partition.key, sequence, predecessor, continued));
    queue.add(ready);
    queuedBytes += ready.sizeInBytes();
    while (queuedBytes > MAX_QUEUED_BYTES) {
      queuedBytes -= queue.remove().sizeInBytes();
      monitor.onRecordDropped();
    }
  }

  /** Removes and returns the oldest records, up to about so many bytes. */
  List<ReadyRecord> drain(int bytes) {
    synchronized (state) {
      closeBuilders();
      List<ReadyRecord> taken = new ArrayList<>();
      for (long limit = queuedBytes - bytes; !queue.isEmpty() && queuedBytes > limit; ) {
        queuedBytes -= queue.element().sizeInBytes();
        taken.add(queue.remove());
      }
      return taken;
    }
  }
}
