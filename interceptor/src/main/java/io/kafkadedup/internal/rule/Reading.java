package io.kafkadedup.internal.rule;

/** One consumer's run through a partition, while the offsets rise and nobody else reads it. */
final class Reading {
  final Origin origin;

  /** False where offsets only tell records apart, as in a source connector. */
  final boolean ordered;

  /** The mark as this reading found it. What happened since, the reading has seen for itself. */
  final Mark before;

  private final long firstOffset;
  private final MetCopies met = new MetCopies();

  /** The offset after the last record read. */
  long next;

  /** The latest reading whose claims this one's progress comes after. */
  long covers;

  Reading(Origin origin, boolean ordered, long firstOffset, Mark before) {
    this.origin = origin;
    this.ordered = ordered;
    this.firstOffset = firstOffset;
    this.before = before;
    this.next = firstOffset;
    this.covers = origin.reading();
  }

  /** Notes a first copy that another reading claimed. */
  void meet(Origin first, long offset) {
    met.add(first.reading(), offset);
    // Another group in the namespace may have begun later and still have claimed first.
    covers = Math.max(covers, first.reading());
  }

  boolean met(Origin first, long offset) {
    return first.reading() == origin.reading() || met.contains(first.reading(), offset);
  }

  /** Whether the group was done with a first copy before this reading began. */
  boolean wasHandledBefore(Origin first, long offset) {
    boolean passed =
        before.committed.isEmpty() ? offset < firstOffset : wasCommitted(first, offset);
    return passed && !before.holes.hide(first.reading(), offset);
  }

  boolean replays(Origin first) {
    return wasCommitted(first, firstOffset);
  }

  boolean wasCommitted(Origin first, long offset) {
    return offset < before.committed.since(first.reading());
  }

  boolean wasProcessed(Origin first, long offset) {
    return offset < before.processed.since(first.reading());
  }
}
