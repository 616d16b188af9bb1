package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.cache.compact.CompactTable;
import io.kafkadedup.internal.rule.CheckpointMerger;
import io.kafkadedup.internal.rule.ClaimList;
import io.kafkadedup.internal.rule.ExpiryPolicy;
import io.kafkadedup.internal.rule.PartitionEpoch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What has been stored in memory and not yet in the topic. The polls of a partition gather in one
 * draft until the writer comes for it, and only the last value of each mark goes with them. Guarded
 * by the {@link JournalState}.
 */
final class JournalAccumulator {
  /** Over a million ids. Beyond it, the oldest entries are given up. */
  static final int MAX_QUEUED_BYTES = 16 << 20;

  private static final int MAX_BUILDER_BYTES = 1 << 20;

  /** An entry that is ready. */
  static final class ReadyRecord {
    final JournaledPartition partition;
    final byte[] value;

    ReadyRecord(JournaledPartition partition, byte[] value) {
      this.partition = partition;
      this.value = value;
    }

    /** With the objects that hold it. */
    int sizeInBytes() {
      return value.length + 48;
    }
  }

  private final JournalState state;
  private final JournalMonitor monitor;
  private final List<JournaledPartition> withOpenBuilder = new ArrayList<>();
  private final Deque<ReadyRecord> queue = new ArrayDeque<>();
  private long builderBytes;
  private long queuedBytes;

  JournalAccumulator(JournalState state, JournalMonitor monitor) {
    this.state = state;
    this.monitor = monitor;
  }

  boolean isEmpty() {
    return withOpenBuilder.isEmpty() && queue.isEmpty();
  }

  void addCheckpoint(JournaledPartition partition, String name) {
    (CheckpointMerger.isChunk(name) ? partition.unwrittenChunkNames : partition.ownCheckpointNames)
        .add(name);
    builderFor(partition);
  }

  /** Adds those of the claims that the table has granted. */
  @SuppressWarnings("ReferenceEquality") // A short cut: the claims of a batch share their objects.
  void addClaims(ClaimList claims, long now) {
    PartitionEpoch partitionEpoch = null;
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
    if (builderBytes > MAX_BUILDER_BYTES) {
      closeBuilders();
    }
  }

  /** Memory may hold entries that will never be written. A number left out tells the readers. */
  void skipSequenceNumbers() {
    state.partitions().forEach(partition -> partition.nextSequence = partition.nextSequence.next());
  }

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

  private void closeBuilders() {
    for (JournaledPartition partition : withOpenBuilder) {
      partition.unwrittenChunkNames.forEach(
          name -> addTo(builderFor(partition), name, partition.checkpoints.get(name)));
      partition.unwrittenChunkNames.clear();
      // In the last part, so that no id ever counts without the mark of its poll.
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

  /** Removes the oldest entries, of about so many bytes at most. */
  List<ReadyRecord> drain(int bytes) {
    closeBuilders();
    List<ReadyRecord> taken = new ArrayList<>();
    for (long limit = queuedBytes - bytes; !queue.isEmpty() && queuedBytes > limit; ) {
      queuedBytes -= queue.element().sizeInBytes();
      taken.add(queue.remove());
    }
    return taken;
  }
}
