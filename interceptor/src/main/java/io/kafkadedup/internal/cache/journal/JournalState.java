package io.kafkadedup.internal.cache.journal;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.cache.LocalStore;
import io.kafkadedup.internal.cache.compact.CompactTable;
import io.kafkadedup.internal.cache.compact.RestoredIds;
import io.kafkadedup.internal.config.CacheSettings;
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
  /**
   * For the chunks of trailing duplicates of all partitions together. Beyond it, those records pass
   * after a restart if their ids have expired by then. It is at most half of the send buffer, as
   * all chunks are written again at a close.
   */
  private static final long MAX_CHUNK_BYTES =
      Math.min(CacheSettings.SHARED_BUDGET_BYTES / 4, JournalAccumulator.MAX_QUEUED_BYTES / 2);

  /** What a chunk takes beside its value: its name, and the objects that hold it. */
  private static final int CHUNK_OVERHEAD_BYTES = 256;

  /** Beyond so many, a partition without ids is forgotten although it has a checkpoint. */
  private static final int MAX_PARTITIONS = 50_000;

  final JournalKeyCodec keyCodec;

  @GuardedBy("this")
  final CheckpointMerger merger = new CheckpointMerger();

  /** The ids. It has a lock of its own, which is taken after this object's. */
  final LocalStore<CompactTable> ids;

  private final long maxTtlMs;
  private final JournalMonitor monitor;

  @GuardedBy("this")
  private final Map<TopicPartition, JournaledPartition> partitions = new HashMap<>();

  @GuardedBy("this")
  private final Map<ByteBuffer, JournaledPartition> byKey = new HashMap<>();

  @GuardedBy("this")
  private long chunkBytes;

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
      boolean hadCheckpoints = !partition.checkpoints.isEmpty();
      boolean isSurplus = partitions.size() > MAX_PARTITIONS && partition.maxIdExpiryMs <= now;
      for (String name : List.copyOf(partition.checkpoints.keySet())) {
        if ((isSurplus || partition.checkpoint(name, now) == null)
            && !partition.unwrittenChunkNames.contains(name)) {
          chunkBytes -= chunkBytes(name, partition.checkpoints.remove(name));
        }
      }
      if (hadCheckpoints
          && partition.checkpoints.isEmpty()
          && partition.builder == null
          && !partition.isRestoring()) {
        partitions.remove(new TopicPartition(partition.topic, partition.partition));
        byKey.remove(ByteBuffer.wrap(partition.key));
      }
    }
  }

  /** Applies a compare-and-set, and returns whether there is something to write to the topic. */
  @GuardedBy("this")
  boolean updateCheckpoint(JournaledPartition partition, CheckpointUpdate update, long now) {
    JournaledCheckpoint current = partition.checkpoint(update.name(), now);
    byte[] value = update.applyTo(current == null ? null : current.bytes);
    int writerId = partition.nextSequence.writerId;
    if (value != null) {
      // Other processes keep the later expiry when they merge, so we must too.
      long expiryMs = Math.max(now + update.ttlMs(), current == null ? 0 : current.expiryMs);
      return put(partition, update.name(), new JournaledCheckpoint(value, expiryMs, writerId));
    }
    // A delete is written as an empty value that has expired.
    return update.isDelete()
        && update.refusedFor() == null
        && put(partition, update.name(), new JournaledCheckpoint(new byte[0], 0, writerId));
  }

  /** Returns false, and stores nothing, if it is a chunk for which there is no room. */
  @GuardedBy("this")
  private boolean put(JournaledPartition partition, String name, JournaledCheckpoint checkpoint) {
    long growth = chunkBytes(name, checkpoint) - chunkBytes(name, partition.checkpoints.get(name));
    if (chunkBytes + growth > MAX_CHUNK_BYTES) {
      return false;
    }
    chunkBytes += growth;
    partition.checkpoints.put(name, checkpoint);
    return true;
  }

  private static long chunkBytes(String name, @Nullable JournaledCheckpoint checkpoint) {
    return checkpoint == null || !CheckpointMerger.isChunk(name)
        ? 0
        : checkpoint.bytes.length + CHUNK_OVERHEAD_BYTES;
  }

  /**
   * Removes a chunk from memory if it has been deleted. Call it once the delete has been queued.
   */
  @GuardedBy("this")
  void removeIfDeleted(JournaledPartition partition, String name) {
    JournaledCheckpoint chunk = partition.checkpoints.get(name);
    if (chunk != null && chunk.bytes.length == 0) {
      chunkBytes -= chunkBytes(name, partition.checkpoints.remove(name));
    }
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

  /** Merges a restored checkpoint into ours, or replaces a chunk. */
  @GuardedBy("this")
  private void apply(
      JournaledPartition partition,
      int writerId,
      boolean writerKnewAll,
      String name,
      JournaledCheckpoint checkpoint,
      long now) {
    JournaledCheckpoint old = partition.checkpoint(name, now);
    if (old == null || CheckpointMerger.isChunk(name)) {
      put(
          partition,
          name,
          new JournaledCheckpoint(checkpoint.bytes, checkpoint.expiryMs, writerId));
      removeIfDeleted(partition, name);
      return;
    }
    boolean unaware = !writerKnewAll && old.lastWriterId != writerId;
    boolean isLatestEpoch =
        merger.latestEpochOf(checkpoint.bytes) >= merger.latestEpochOf(old.bytes);
    put(
        partition,
        name,
        new JournaledCheckpoint(
            merger.merge(old.bytes, checkpoint.bytes, unaware),
            Math.max(old.expiryMs, checkpoint.expiryMs),
            isLatestEpoch ? writerId : old.lastWriterId));
  }

  /**
   * Some journal records are missing, and one may have held a tombstone. Changes the partition's
   * checkpoints so that copies of the ids restored so far are delivered where that could matter.
   */
  @GuardedBy("this")
  void markRecordsMissing(JournaledPartition partition) {
    for (Map.Entry<String, JournaledCheckpoint> entry : partition.checkpoints.entrySet()) {
      JournaledCheckpoint old = entry.getValue();
      if (!CheckpointMerger.isChunk(entry.getKey())) {
        entry.setValue(
            new JournaledCheckpoint(
                merger.withRecordsMissing(old.bytes), old.expiryMs, old.lastWriterId));
      }
    }
  }
}
