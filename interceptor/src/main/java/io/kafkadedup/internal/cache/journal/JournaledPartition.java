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
  final SequenceValidator chain = new SequenceValidator();
  final Map<String, JournaledCheckpoint> marks = new HashMap<>();

  /**
   * By mark, the holes between writers that did not know of each other. Neither may remove them.
   */
  final Map<String, byte[]> forkHoles = new HashMap<>();

  /** The latest expiry of its ids. */
  long holdsIdsUntil;

  /** Whether another process has taken it over. If so, its entries are not read for the present. */
  boolean elsewhere;

  // The Reader's part.

  int slot = -1;

  /** The offset in the slot up to which its entries have been taken in. */
  long applied = UNKNOWN;

  /** The offset up to which the commands to forget have been honoured, if that is further. */
  long heard = UNKNOWN;

  /** The slot's end, when that was last asked for. */
  long end = UNKNOWN;

  @Nullable RestoreRequest restore;

  // The Writer's part.

  WriterSequence nextStamp = new WriterSequence(ThreadLocalRandom.current().nextInt() | 1, 0);
  @Nullable JournalRecordBuilder draft;

  /** The marks of the groups that read it here. Each entry repeats them. */
  final Set<String> ownMarks = new HashSet<>();

  final Set<String> unwrittenPages = new LinkedHashSet<>();

  JournaledPartition(String topic, int partition, byte[] key) {
    this.topic = topic;
    this.partition = partition;
    this.key = key;
  }

  boolean isRestoring() {
    return restore != null && !restore.isOver();
  }

  /** Where reading goes on for it. */
  long position(boolean restores) {
    return restores ? Math.max(0, applied) : heard;
  }

  @Nullable JournaledCheckpoint mark(String name, long now) {
    JournaledCheckpoint mark = marks.get(name);
    return mark == null || mark.expiry <= now ? null : mark;
  }

  @Override
  public String toString() {
    return topic + "-" + partition;
  }
}
