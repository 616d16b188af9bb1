package io.kafkadedup.internal.cache.journal;

/** A wish for a partition's entries, up to the journal's present end. */
final class RestoreRequest {
  final long startNanos = System.nanoTime();
  long lastProgressLogNanos = startNanos;
  long endNanos;

  /** Where in the slot it began, and where it ends. */
  long startOffset = JournaledPartition.UNKNOWN;

  long endOffset = JournaledPartition.UNKNOWN;
  long restoredIds;

  /** Whether the partition is new to this process. */
  boolean isFirstRestore;

  /** Whether a batch has given up waiting for it. */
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
