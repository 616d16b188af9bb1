package io.kafkadedup.internal.cache.journal;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.toList;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.cache.compact.CompactTable;
import io.kafkadedup.internal.rule.CheckpointMerger;
import io.kafkadedup.internal.rule.ClaimRequest;
import io.kafkadedup.internal.rule.ExpiryPolicy;
import io.kafkadedup.internal.rule.PartitionReadEpoch;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Buffers what has been stored in memory but not yet in the journal topic, like the producer's
 * {@code RecordAccumulator}. The polls of a partition collect in one builder until the writer takes
 * it, and only the last value of each checkpoint is written with them.
 */
final class JournalAccumulator {
  /**
   * Over a million ids. Beyond it, the longest queue's oldest records are discarded, and readers
   * will see a gap.
   */
  static final int MAX_QUEUED_BYTES = 16 << 20;

  private static final int MAX_BUILDER_BYTES = 1 << 20;

  private final JournalState state;
  private final JournalMonitor monitor;

  @GuardedBy("state")
  private final Set<JournaledPartition> toWrite = new LinkedHashSet<>();

  /** Since all builders were last closed. */
  @GuardedBy("state")
  private long addedBytes;

  JournalAccumulator(JournalState state, JournalMonitor monitor) {
    this.state = state;
    this.monitor = monitor;
  }

  boolean isEmpty() {
    synchronized (state) {
      return toWrite.stream().allMatch(partition -> partition.writes.isEmpty());
    }
  }

  void addCheckpoint(JournaledPartition partition, String name) {
    synchronized (state) {
      (CheckpointMerger.isChunk(name)
              ? partition.writes.unwrittenChunkNames
              : partition.writes.checkpointNames)
          .add(name);
      builderFor(partition);
    }
  }

  /**
   * Queues our partitions' checkpoints and trailing duplicates to be written again. They are needed
   * for longer than the topic retains a record.
   */
  void addOwnedCheckpoints(long now) {
    synchronized (state) {
      for (JournaledPartition partition : state.partitions()) {
        for (String name : partition.checkpoints.keySet()) {
          if (partition.isOwned && partition.checkpoint(name, now) != null) {
            addCheckpoint(partition, name);
          }
        }
      }
    }
  }

  /** Adds the claims that the table has stored. */
  void addClaims(ClaimRequest claims, long now) {
    synchronized (state) {
      addStoredIds(claims, now);
      if (addedBytes > MAX_BUILDER_BYTES) {
        addedBytes = 0;
        toWrite.forEach(this::closeBuilder);
        discardOverflow();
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
      addedBytes += builder.size() - before;
    }
  }

  /**
   * After a failure, the table may hold ids that will never be written. Skipping a sequence number
   * makes readers see a gap.
   */
  void skipSequenceNumbers() {
    synchronized (state) {
      for (JournaledPartition partition : state.partitions()) {
        partition.writes.markGap();
      }
    }
  }

  @GuardedBy("state")
  private JournalRecordBuilder builderFor(JournaledPartition partition) {
    JournalRecordBuilder builder = partition.writes.builder();
    if (builder != null && !builder.isFull()) {
      return builder;
    } else if (builder == null) {
      toWrite.add(partition);
    } else {
      enqueue(partition, true);
    }
    return partition.writes.openBuilder();
  }

  /** Adds the partition's checkpoints to its open record, if it has one, and queues that. */
  private void closeBuilder(JournaledPartition partition) {
    synchronized (state) {
      PartitionWriteQueue writes = partition.writes;
      if (writes.builder() == null) {
        return;
      }
      for (String name : writes.unwrittenChunkNames) {
        addTo(builderFor(partition), name, partition.checkpoints.get(name));
        state.removeIfDeleted(partition, name);
      }
      writes.unwrittenChunkNames.clear();
      // Put the checkpoints in the last part. A reader applies no part before that one, so it never
      // has an id without the checkpoint that knows its epoch.
      JournalRecordBuilder last = builderFor(partition);
      writes.checkpointNames.forEach(name -> addTo(last, name, partition.checkpoints.get(name)));
      enqueue(partition, false);
    }
  }

  private static void addTo(
      JournalRecordBuilder builder, String name, @Nullable JournaledCheckpoint checkpoint) {
    if (checkpoint != null) {
      builder.addCheckpoint(name, checkpoint);
    }
  }

  private static void enqueue(JournaledPartition partition, boolean continued) {
    SequenceValidator sequences = partition.sequences;
    partition.writes.closeBuilder(sequences.isLastOwn() ? null : sequences.last(), continued);
    sequences.addOwn();
  }

  /**
   * The longest queue is that of a partition which cannot be written, so the others lose nothing.
   */
  @GuardedBy("state")
  private void discardOverflow() {
    List<PartitionWriteQueue> queues = toWrite.stream().map(each -> each.writes).collect(toList());
    while (queues.stream().mapToLong(PartitionWriteQueue::queuedBytes).sum() > MAX_QUEUED_BYTES) {
      Collections.max(queues, comparingLong(PartitionWriteQueue::queuedBytes)).discardOldest();
      monitor.onRecordDropped();
    }
  }

  /** A partition stays among them until {@link #nextValue} has returned null for it. */
  List<JournaledPartition> partitionsToWrite() {
    synchronized (state) {
      return List.copyOf(toWrite);
    }
  }

  /** The value of the partition's next record to send, or null if there is none. */
  byte @Nullable [] nextValue(JournaledPartition partition) {
    synchronized (state) {
      if (partition.writes.isEmpty()) {
        toWrite.remove(partition);
        return null;
      } else if (!partition.writes.hasWholeRecord()) {
        closeBuilder(partition);
      }
      return partition.writes.nextValue(partition.key);
    }
  }

  boolean hasBacklog(JournaledPartition partition) {
    synchronized (state) {
      return partition.writes.hasBacklog();
    }
  }
}
