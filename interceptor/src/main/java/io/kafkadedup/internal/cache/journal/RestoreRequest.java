package io.kafkadedup.internal.cache.journal;

/** A wish for a partition's entries, up to the journal's present end. */
final class RestoreRequest {
  final long startNanos = System.nanoTime();
  long reportedNanos = startNanos;
  long endNanos;

  /** Where in the slot it began, and where it ends. */
  long from = JournaledPartition.UNKNOWN;

  long to = JournaledPartition.UNKNOWN;
  long ids;

  /** Whether the partition is new to this process. */
  boolean first;

  /** Whether a batch has given up waiting for it. */
  boolean overdue;

  private boolean over;

  boolean isOver() {
    return over;
  }

  void end() {
    over = true;
    endNanos = System.nanoTime();
  }
}
