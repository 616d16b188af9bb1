package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.rule.CheckpointMerger;
import java.util.HashMap;
import java.util.Map;

/**
 * A request to restore one partition up to the journal's end, and its progress. It stays until it
 * is done, through any failure. The {@link JournalState}'s lock guards it.
 */
final class RestoreRequest {
  final long startNanos = System.nanoTime();

  /** Whether the partition is new to this process. */
  final boolean isFirstRestore;

  /** The partition's checkpoints when the request was made. */
  final Map<String, JournaledCheckpoint> initialCheckpoints = new HashMap<>();

  /**
   * The same, with what has been read since. The rule sees them only when the restore is done, so
   * no restored id is done before then. Otherwise a batch that has stopped waiting could drop a
   * record for an id whose tombstone is still unread.
   */
  final Map<String, JournaledCheckpoint> checkpoints = new HashMap<>();

  /** By a checkpoint's name, the offset of the first batch that did not wait for the restore. */
  final Map<String, Long> abandonedAtOffsets = new HashMap<>();

  private final long initialMaxIdExpiryMs;
  private long maxIdExpiryMs;
  private long restoredIds;

  /**
   * Each batch that needs the restore adds one, as it needs an end offset that is newer than it.
   */
  private int generation = 1;

  private int endOffsetGeneration;
  private long startOffset = JournaledPartition.UNKNOWN;
  private long endOffset;
  private long lastProgressNanos = startNanos;
  private long lastLogNanos = startNanos;
  private long endNanos;
  private boolean isUnanswered;
  private boolean isDone;

  RestoreRequest(JournaledPartition partition) {
    isFirstRestore = partition.restoredOffset == JournaledPartition.UNKNOWN;
    initialCheckpoints.putAll(partition.checkpoints);
    initialCheckpoints.keySet().removeIf(CheckpointMerger::isChunk);
    initialMaxIdExpiryMs = partition.maxIdExpiryMs;
    checkpoints.putAll(initialCheckpoints);
    maxIdExpiryMs = initialMaxIdExpiryMs;
  }

  /** Another batch needs the restore. */
  void renew() {
    generation++;
  }

  int generation() {
    return generation;
  }

  boolean needsEndOffset() {
    return endOffsetGeneration != generation;
  }

  /** The reader has an end offset that it asked for after it had read this {@link #generation}. */
  void onEndOffset(int askedAtGeneration, long fromOffset, long toOffset) {
    endOffsetGeneration = askedAtGeneration;
    startOffset = startOffset == JournaledPartition.UNKNOWN ? fromOffset : startOffset;
    endOffset = toOffset;
    onProgress();
  }

  boolean hasBegun() {
    return startOffset != JournaledPartition.UNKNOWN;
  }

  /** Whether the first restore left out the journal partition's oldest records. */
  boolean hasSkippedOldRecords() {
    return isFirstRestore && startOffset > 0;
  }

  /** Discards what has been read, to begin again at offset 0. */
  void restart() {
    checkpoints.clear();
    checkpoints.putAll(initialCheckpoints);
    maxIdExpiryMs = initialMaxIdExpiryMs;
    restoredIds = 0;
    startOffset = 0;
  }

  long endOffset() {
    return endOffset;
  }

  long percentDoneAt(long offset) {
    return 100 * (offset - startOffset) / Math.max(1, endOffset - startOffset);
  }

  void onIdsRestored(int count, long expiryMs) {
    restoredIds += count;
    maxIdExpiryMs = Math.max(maxIdExpiryMs, expiryMs);
  }

  long restoredIds() {
    return restoredIds;
  }

  /** The latest expiry of the ids that come before the next record to read. */
  long maxIdExpiryMs() {
    return maxIdExpiryMs;
  }

  void onProgress() {
    lastProgressNanos = System.nanoTime();
    isUnanswered = false;
  }

  long lastProgressNanos() {
    return lastProgressNanos;
  }

  void onUnanswered() {
    isUnanswered = true;
  }

  /** Whether the last attempt to reach its journal partition has failed. */
  boolean isUnanswered() {
    return isUnanswered;
  }

  /** Returns true at most once in each interval. */
  boolean isDueForLog(long intervalNanos) {
    long now = System.nanoTime();
    boolean isDue = now - lastLogNanos >= intervalNanos;
    lastLogNanos = isDue ? now : lastLogNanos;
    return isDue;
  }

  /** Whether a batch has stopped waiting for it. Later ones then do not wait at all. */
  boolean isAbandoned() {
    return !abandonedAtOffsets.isEmpty();
  }

  boolean isDone() {
    return isDone;
  }

  void complete() {
    isDone = true;
    endNanos = System.nanoTime();
  }

  long durationNanos() {
    return endNanos - startNanos;
  }
}
