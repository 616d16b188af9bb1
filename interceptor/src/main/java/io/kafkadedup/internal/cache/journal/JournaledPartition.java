package io.kafkadedup.internal.cache.journal;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The journal's state for one of the application's partitions: its checkpoints, how far it has been
 * restored, and what waits to be written. It is reached only through {@link JournalState}, whose
 * lock guards it. Only the reader's thread changes the two places in the topic.
 */
final class JournaledPartition {
  static final long UNKNOWN = -1;

  final String topic;
  final int partition;
  final byte[] key;
  final PartitionWriteQueue writes = new PartitionWriteQueue();
  final SequenceValidator sequences = new SequenceValidator(writes.writerId);
  final Map<String, JournaledCheckpoint> checkpoints = new HashMap<>();

  /** The latest expiry of its ids. */
  long maxIdExpiryMs;

  /**
   * True from the request for a restore until another process has opened a later epoch. Only
   * meanwhile are its records read, so that a process does not hold the whole group's ids.
   */
  boolean isOwned;

  /** The restore that has not finished yet. */
  @Nullable RestoreRequest request;

  int journalPartition = -1;

  /** The offset in the journal partition below which this partition's records have been applied. */
  long restoredOffset = UNKNOWN;

  JournaledPartition(String topic, int partition, byte[] key) {
    this.topic = topic;
    this.partition = partition;
    this.key = key;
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
