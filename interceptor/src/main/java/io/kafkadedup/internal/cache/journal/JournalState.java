package io.kafkadedup.internal.cache.journal;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.cache.LocalStore;
import io.kafkadedup.internal.cache.compact.CompactTable;
import io.kafkadedup.internal.cache.compact.RestoredIds;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.CheckpointMerger;
import io.kafkadedup.internal.rule.CheckpointUpdate;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * What a journal holds in this process: the ids, and a {@link JournaledPartition} for each of the
 * application's partitions. It applies the records that are restored from the topic.
 *
 * <p>This object is the lock between the consumers' threads, the reader and the writer. Never hold
 * it during a call to Kafka.
 */
final class JournalState {
  final JournalKeyCodec keyCodec;

  /** The ids. It has a lock of its own, which is taken after this object's. */
  final LocalStore<CompactTable> ids;

  private final long maxTtlMs;
  private final JournalMonitor monitor;

  @GuardedBy("this")
  private final Map<TopicPartition, JournaledPartition> partitions = new HashMap<>();

  @GuardedBy("this")
  private final Map<ByteBuffer, JournaledPartition> byKey = new HashMap<>();

  JournalState(DedupSettings settings, LocalStore<CompactTable> ids, JournalMonitor monitor) {
    this.ids = ids;
    this.maxTtlMs = settings.maxTtl().toMillis();
    this.monitor = monitor;
    this.keyCodec = new JournalKeyCodec(settings.journal().namespace());
  }

  @GuardedBy("this")
  JournaledPartition partition(String topic, int partitionNumber) {
    return partitions.computeIfAbsent(
        new TopicPartition(topic, partitionNumber),
        at -> {
          JournaledPartition partition =
              new JournaledPartition(
                  topic, partitionNumber, keyCodec.keyFor(topic, partitionNumber));
          byKey.put(ByteBuffer.wrap(partition.key), partition);
          return partition;
        });
  }

  @GuardedBy("this")
  @Nullable JournaledPartition partition(byte @Nullable [] key) {
    return key == null ? null : byKey.get(ByteBuffer.wrap(key));
  }

  @GuardedBy("this")
  Collection<JournaledPartition> partitions() {
    return partitions.values();
  }

  /**
   * Removes expired checkpoints and unused partitions, which bounds a consumer whose topics change.
   */
  @GuardedBy("this")
  void removeExpired(long now) {
    for (JournaledPartition partition : List.copyOf(partitions.values())) {
      boolean removed =
          partition.checkpoints.values().removeIf(checkpoint -> checkpoint.expiryMs <= now);
      if (partition.maxIdExpiryMs <= now) {
        partition.forkRanges.clear();
      }
      if (removed
          && partition.checkpoints.isEmpty()
          && partition.builder == null
          && !partition.isRestoring()) {
        partitions.remove(new TopicPartition(partition.topic, partition.partition));
        byKey.remove(ByteBuffer.wrap(partition.key));
      }
    }
  }

  /** Applies a compare-and-set, and returns whether it wrote. */
  @GuardedBy("this")
  boolean updateCheckpoint(JournaledPartition partition, CheckpointUpdate update, long now) {
    JournaledCheckpoint current = partition.checkpoint(update.name(), now);
    byte[] value = update.applyTo(current == null ? null : current.bytes);
    if (value != null) {
      partition.checkpoints.put(
          update.name(),
          new JournaledCheckpoint(value, now + update.ttlMs(), partition.nextSequence.writerId));
    }
    return value != null;
  }

  /**
   * Applies another process's record once all its parts have come. Returns how many live ids it
   * had.
   */
  @GuardedBy("this")
  long apply(JournaledPartition partition, JournalRecord next, long now) {
    boolean gap = false;
    boolean writerKnewAll = false;
    long count = 0;
    for (JournalRecord record : partition.sequences.completeRecords(next)) {
      // A gap matters only if we hold live ids from before it. At the start of the journal, or when
      // they have all expired, no record could be dropped for them.
      gap |= partition.maxIdExpiryMs > now && partition.sequences.hasGapBefore(record);
      writerKnewAll |=
          record.predecessor != null && record.predecessor.is(partition.sequences.last());
      for (Map.Entry<String, JournaledCheckpoint> checkpoint : record.checkpoints.entrySet()) {
        apply(
            partition,
            record.sequence.writerId,
            writerKnewAll,
            checkpoint.getKey(),
            checkpoint.getValue(),
            now);
      }
      if (gap) {
        markRecordsMissing(partition);
      }
      for (RestoredIds section : record.ids) {
        if (section.expiryMs > now) {
          partition.maxIdExpiryMs = Math.max(partition.maxIdExpiryMs, section.expiryMs);
          count += restore(partition, section, now);
        }
      }
      partition.sequences.add(record.sequence);
    }
    if (gap) {
      monitor.onGap(partition);
    }
    return count;
  }

  @GuardedBy("this")
  private int restore(JournaledPartition partition, RestoredIds section, long now) {
    try {
      ids.update((table, evictions) -> table.restore(section, maxTtlMs, now, evictions));
      return section.size();
    } catch (RuntimeException | Error e) {
      markRecordsMissing(partition);
      throw e;
    }
  }

  /**
   * Merges a restored checkpoint into ours. If its writer had not read everything that we have, two
   * processes owned the partition without knowing of each other, and the range that neither put in
   * doubt is added.
   */
  private static void apply(
      JournaledPartition partition,
      int writerId,
      boolean writerKnewAll,
      String name,
      JournaledCheckpoint checkpoint,
      long now) {
    JournaledCheckpoint old = partition.checkpoint(name, now);
    if (old == null || CheckpointMerger.isChunk(name)) {
      partition.checkpoints.put(
          name, new JournaledCheckpoint(checkpoint.bytes, checkpoint.expiryMs, writerId));
      return;
    }
    if (!writerKnewAll && old.lastWriterId != writerId) {
      partition.forkRanges.merge(
          name,
          CheckpointMerger.inDoubtRangeBetween(old.bytes, checkpoint.bytes),
          CheckpointMerger::withInDoubtRangesOf);
    }
    byte[] merged = CheckpointMerger.merge(old.bytes, checkpoint.bytes);
    byte[] ranges = partition.forkRanges.get(name);
    boolean isLatestEpoch =
        CheckpointMerger.epochOf(checkpoint.bytes) >= CheckpointMerger.epochOf(old.bytes);
    partition.checkpoints.put(
        name,
        new JournaledCheckpoint(
            ranges == null ? merged : CheckpointMerger.withInDoubtRangesOf(merged, ranges),
            Math.max(old.expiryMs, checkpoint.expiryMs),
            isLatestEpoch ? writerId : old.lastWriterId));
  }

  /**
   * Some journal records are missing, and one may have held a tombstone. Changes the partition's
   * checkpoints so that copies of the ids restored so far are delivered where that could matter.
   */
  @GuardedBy("this")
  void markRecordsMissing(JournaledPartition partition) {
    partition.checkpoints.replaceAll(
        (name, checkpoint) ->
            CheckpointMerger.isChunk(name)
                ? checkpoint
                : new JournaledCheckpoint(
                    CheckpointMerger.withRecordsMissing(checkpoint.bytes),
                    checkpoint.expiryMs,
                    checkpoint.lastWriterId));
  }
}
