package io.kafkadedup.internal.cache.journal;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The journal's state for one of the application's partitions: its checkpoints, how far it has been
 * restored, and what waits to be written. It is reached only through {@link JournalState}, whose
 * lock guards it, except for the offsets that only the reader's thread uses.
 */
final class JournaledPartition {
  static final long UNKNOWN = -1;

  final String topic;
  final int partition;
  final byte[] key;
  final SequenceValidator sequences = new SequenceValidator();
  final Map<String, JournaledCheckpoint> checkpoints = new HashMap<>();

  /** The latest expiry of its ids. */
  long maxIdExpiryMs;

  /**
   * Whether another process has become its owner. Its records are then not read until we need them.
   */
  boolean ownedByOther;

  // Used by the JournalReader.

  int journalPartition = -1;

  /** The offset in the journal partition below which this partition's records have been applied. */
  long restoredOffset = UNKNOWN;

  /**
   * The offset below which commands to forget have been applied. Between restores it runs ahead of
   * {@link #restoredOffset}.
   */
  long commandOffset = UNKNOWN;

  /** The journal partition's end offset, when it was last fetched. */
  long journalEndOffset = UNKNOWN;

  @Nullable RestoreRequest request;

  // Used by the JournalAccumulator.

  WriterSequence nextSequence = new WriterSequence(ThreadLocalRandom.current().nextInt() | 1, 0);
  @Nullable JournalRecordBuilder builder;

  /** The checkpoints that this process has written. Each of its records repeats them. */
  final Set<String> ownCheckpointNames = new HashSet<>();

  final Set<String> unwrittenChunkNames = new LinkedHashSet<>();

  JournaledPartition(String topic, int partition, byte[] key) {
    this.topic = topic;
    this.partition = partition;
    this.key = key;
  }

  boolean isRestoring() {
    return request != null && !request.isDone();
  }

  /** The offset in the journal partition from which the reader continues. */
  long readOffset(boolean restoring) {
    return restoring ? Math.max(0, restoredOffset) : commandOffset;
  }

  @Nullable JournaledCheckpoint checkpoint(String name, long now) {
    JournaledCheckpoint checkpoint = checkpoints.get(name);
    return checkpoint == null || checkpoint.expiryMs <= now ? null : checkpoint;
  }

  @Override
  public String toString() {
    return topic + "-" + partition;
  }
}
