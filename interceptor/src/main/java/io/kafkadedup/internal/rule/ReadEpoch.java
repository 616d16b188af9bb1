package io.kafkadedup.internal.rule;

/** One consumer's run through a partition, while the offsets rise and nobody else reads it. */
final class ReadEpoch {
  /** False where offsets only tell records apart, as in a source connector. */
  final boolean ordered;

  /** The mark as this reading found it. What happened since, the reading has seen for itself. */
  final PartitionCheckpoint before;

  final long firstOffset;

  /** No earlier reading is known to have come to this offset. */
  final long readTo;

  private final boolean trustsProcessed;

  /** Renewed with each batch, for the turn that it carries. */
  PartitionEpoch origin;

  /** The turn in which the consumer was last given the partition, or 0 if that does not matter. */
  long given;

  /** The offset after the last record read. */
  long next;

  /** The latest reading whose claims this one's progress comes after. */
  long covers;

  private long holeFrom;
  private long holeTo;
  private long unmetInHole;

  ReadEpoch(
      PartitionEpoch origin,
      boolean ordered,
      long firstOffset,
      PartitionCheckpoint before,
      boolean trustsProcessed) {
    this.origin = origin;
    this.ordered = ordered;
    this.firstOffset = firstOffset;
    this.before = before;
    this.trustsProcessed = trustsProcessed;
    this.next = firstOffset;
    this.covers = origin.reading();
    this.readTo =
        ordered
            ? Math.max(Math.max(before.reached, before.holes.end()), before.committed.since(0))
            : Long.MAX_VALUE;
  }

  /** Puts in doubt what was read before this reading, and not done. */
  void openHole(InDoubtRanges holes, long from, long to) {
    holeFrom = from;
    holeTo = to;
    unmetInHole = to - from;
    holes.add(origin.reading(), from, to);
  }

  /** A record has found its own claim by another reading. */
  void meet(RecordLocation first, InDoubtRanges holes) {
    covers = Math.max(covers, first.reading());
    if (holeFrom <= first.offset() && first.offset() < holeTo && --unmetInHole == 0) {
      // Every offset still has its record, so the hole hides nothing.
      holes.remove(origin.reading(), holeFrom, holeTo);
    }
  }

  /** Whether this reading has met a first copy that lies before the record in hand. */
  boolean hasGiven(RecordLocation first) {
    // Another group in the namespace may have begun later, and still be ahead.
    return first.reading() == origin.reading()
        || (first.reading() > origin.reading() && first.offset() >= firstOffset);
  }

  /** Whether the group was done with a first copy before this reading began. */
  boolean wasHandled(RecordLocation first) {
    boolean passed =
        before.committed.isEmpty() ? first.offset() < firstOffset : wasCommitted(first);
    return (passed || (trustsProcessed && wasProcessed(first))) && !before.holes.hide(first);
  }

  /** Whether this reading began below a commit that came after the first copy. */
  boolean replays(RecordLocation first) {
    return firstOffset < before.committed.since(first.reading());
  }

  boolean wasCommitted(RecordLocation first) {
    return first.offset() < before.committed.since(first.reading());
  }

  boolean wasProcessed(RecordLocation first) {
    return first.offset() < before.processed.since(first.reading());
  }

  /** Whether tombstones may have passed without a note since the first copy. */
  boolean isBlindTo(RecordLocation first) {
    return first.reading() < before.blindBefore
        && (!ordered || first.origin().samePartition(origin));
  }
}
