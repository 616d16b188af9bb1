package io.kafkadedup.internal.cache.journal;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * One of the application's partitions, as the journal knows it. Guarded by the {@link
 * JournalState}.
 */
final class JournaledPartition {
  static final long UNKNOWN = -1;

  final String topic;
  final int partition;
  final byte[] key;
  final SequenceValidator sequences = new SequenceValidator();
  final Map<String, JournaledCheckpoint> checkpoints = new HashMap<>();

  /**
   * By mark, the holes between writers that did not know of each other. Neither may remove them.
   */
  final Map<String, byte[]> forkRanges = new HashMap<>();

  /** The latest expiry of its ids. */
  long maxIdExpiryMs;

  /** Whether another process has taken it over. If so, its entries are not read for the present. */
  boolean ownedByOther;

  // The Reader's part.

  int journalPartition = -1;

  /** The offset in the slot up to which its entries have been taken in. */
  long restoredOffset = UNKNOWN;

  /** The offset up to which the commands to forget have been honoured, if that is further. */
  long commandOffset = UNKNOWN;

  /** The slot's end, when that was last asked for. */
  long journalEndOffset = UNKNOWN;

  @Nullable RestoreRequest request;

  // The Writer's part.

  WriterSequence nextSequence = new WriterSequence(ThreadLocalRandom.current().nextInt() | 1, 0);
  @Nullable JournalRecordBuilder builder;

  /** The marks of the groups that read it here. Each entry repeats them. */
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

  /** Where reading goes on for it. */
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
