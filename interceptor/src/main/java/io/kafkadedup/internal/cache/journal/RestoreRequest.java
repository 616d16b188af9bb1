package io.kafkadedup.internal.cache.journal;

/**
 * A request to restore one partition, up to the journal's end when the reader begins, and its
 * progress.
 */
final class RestoreRequest {
  final long startNanos = System.nanoTime();
  long lastProgressLogNanos = startNanos;
  long endNanos;

  /** The offsets in the journal partition. They are unknown until the reader has begun. */
  long startOffset = JournaledPartition.UNKNOWN;

  long endOffset = JournaledPartition.UNKNOWN;
  long restoredIds;

  /** Whether the partition is new to this process. */
  boolean isFirstRestore;

  /** Whether a poll has stopped waiting for it, at {@code journal.restore.timeout}. */
  boolean timedOut;

  private boolean done;

  boolean isDone() {
    return done;
  }

  void complete() {
    done = true;
    endNanos = System.nanoTime();
  }
}
