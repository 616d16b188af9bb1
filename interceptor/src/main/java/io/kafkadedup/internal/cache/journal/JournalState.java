package io.kafkadedup.internal.cache.journal;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.cache.LocalStore;
import io.kafkadedup.internal.cache.compact.CompactTable;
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
 * application's partitions. It owns the checkpoints, and merges restored ones into them.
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

  @GuardedBy("this")
  private final Map<TopicPartition, JournaledPartition> partitions = new HashMap<>();

  @GuardedBy("this")
  private final Map<ByteBuffer, JournaledPartition> byKey = new HashMap<>();

  @GuardedBy("this")
  private long chunkBytes;

  JournalState(DedupSettings settings, LocalStore<CompactTable> ids) {
    this.ids = ids;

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
            && !partition.writes.unwrittenChunkNames.contains(name)) {
          chunkBytes -= chunkBytes(name, partition.checkpoints.remove(name));
        }
      }
      if (hadCheckpoints
          && partition.checkpoints.isEmpty()
          && partition.writes.isEmpty()
          && partition.request == null) {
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
    int writerId = partition.writes.writerId;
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

  /** Makes the partition ours, and returns the restore that will bring it up to date. */
  @GuardedBy("this")
  RestoreRequest requestRestore(JournaledPartition partition) {
    partition.isOwned = true;
    if (partition.request == null) {
      partition.request = new RestoreRequest(partition);
    } else {
      partition.request.renew();
    }
    return partition.request;
  }

  /** Takes in the checkpoints and chunks of another process's record. */
  @GuardedBy("this")
  void restoreCheckpoints(
      JournaledPartition partition, JournalRecord record, boolean writerKnewAll, long now) {
    Map<String, JournaledCheckpoint> into =
        partition.request == null ? partition.checkpoints : partition.request.checkpoints;
    for (Map.Entry<String, JournaledCheckpoint> entry : record.checkpoints.entrySet()) {
      String name = entry.getKey();
      JournaledCheckpoint theirs =
          new JournaledCheckpoint(
              entry.getValue().bytes, entry.getValue().expiryMs, record.sequence.writerId);
      JournaledCheckpoint old = into.get(name);
      if (CheckpointMerger.isChunk(name)) {
        put(partition, name, theirs);
        removeIfDeleted(partition, name);
      } else if (old == null || old.expiryMs <= now) {
        into.put(name, theirs);
      } else {
        into.put(
            name, merge(old, theirs, !writerKnewAll && old.lastWriterId != theirs.lastWriterId));
        if (partition.request == null
            && partition.writes.checkpointNames.contains(name)
            && merger.latestEpochOf(theirs.bytes) > merger.latestEpochOf(old.bytes)) {
          partition.isOwned = false;
        }
      }
    }
  }

  @GuardedBy("this")
  private JournaledCheckpoint merge(
      JournaledCheckpoint first, JournaledCheckpoint second, boolean unaware) {
    boolean isSecondLatest =
        merger.latestEpochOf(second.bytes) >= merger.latestEpochOf(first.bytes);
    return new JournaledCheckpoint(
        merger.merge(first.bytes, second.bytes, unaware),
        Math.max(first.expiryMs, second.expiryMs),
        isSecondLatest ? second.lastWriterId : first.lastWriterId);
  }

  /** Whether a restore has found no checkpoint, or fewer chunks than its checkpoints name. */
  @GuardedBy("this")
  boolean lacksCheckpointOrChunks(JournaledPartition partition, RestoreRequest request) {
    long named = 0;
    for (JournaledCheckpoint checkpoint : request.checkpoints.values()) {
      named += merger.chunkCountOf(checkpoint.bytes);
    }
    return request.checkpoints.isEmpty()
        || partition.checkpoints.keySet().stream().filter(CheckpointMerger::isChunk).count()
            < named;
  }

  /** Shows the rule the checkpoints that a restore has read. */
  @GuardedBy("this")
  @SuppressWarnings("ReferenceEquality") // Each write replaces the object.
  void completeRestore(JournaledPartition partition, RestoreRequest request, long now) {
    for (Map.Entry<String, JournaledCheckpoint> entry : request.checkpoints.entrySet()) {
      String name = entry.getKey();
      JournaledCheckpoint restored = entry.getValue();
      Long abandonedAtOffset = request.abandonedAtOffsets.get(name);
      if (abandonedAtOffset != null && !merger.hasSeen(restored.bytes, abandonedAtOffset)) {
        // We went on from memory, and the journal ends before the offset where we began. The last
        // owner may have read a tombstone there that it could not write. Deliver the keyed copies
        // of the restored ids, or its row would stay deleted.
        restored = withRecordsMissing(restored);
      }
      JournaledCheckpoint ours = partition.checkpoint(name, now);
      boolean hasChanged = ours != null && ours != request.initialCheckpoints.get(name);
      partition.checkpoints.put(
          name, ours != null && hasChanged ? merge(restored, ours, true) : restored);
    }
    partition.request = null;
    request.complete();
  }

  /**
   * Some journal records are missing, and one may have held a tombstone. Changes the partition's
   * checkpoints so that copies of the ids restored so far are delivered where that could matter.
   */
  @GuardedBy("this")
  void markRecordsMissing(JournaledPartition partition) {
    markRecordsMissing(partition.checkpoints);
    if (partition.request != null) {
      markRecordsMissing(partition.request.checkpoints);
    }
  }

  @GuardedBy("this")
  private void markRecordsMissing(Map<String, JournaledCheckpoint> checkpoints) {
    for (Map.Entry<String, JournaledCheckpoint> entry : checkpoints.entrySet()) {
      if (!CheckpointMerger.isChunk(entry.getKey())) {
        entry.setValue(withRecordsMissing(entry.getValue()));
      }
    }
  }

  @GuardedBy("this")
  private JournaledCheckpoint withRecordsMissing(JournaledCheckpoint checkpoint) {
    return new JournaledCheckpoint(
        merger.withRecordsMissing(checkpoint.bytes), checkpoint.expiryMs, checkpoint.lastWriterId);
  }
}
