package io.kafkadedup.internal.rule;

/** One consumer's run through a partition, while the offsets rise and nobody else reads it. */
final class ReadEpoch {
  /** False where offsets only tell records apart, as in a source connector. */
  final boolean ordered;

  /** The mark as this reading found it. What happened since, the reading has seen for itself. */
  final PartitionCheckpoint startCheckpoint;

  final long firstOffset;

  /** No earlier reading is known to have come to this offset. */
  final long previousReadEndOffset;

  private final boolean trustsProcessed;

  /** Renewed with each batch, for the turn that it carries. */
  PartitionEpoch partitionEpoch;

  /** The turn in which the consumer was last given the partition, or 0 if that does not matter. */
  long assignedAtSequence;

  /** The offset after the last record read. */
  long nextOffset;

  /** The latest reading whose claims this one's progress comes after. */
  long commitEpoch;

  private long inDoubtStartOffset;
  private long inDoubtEndOffset;
  private long inDoubtOffsetsLeft;

  ReadEpoch(
      PartitionEpoch partitionEpoch,
      boolean ordered,
      long firstOffset,
      PartitionCheckpoint startCheckpoint,
      boolean trustsProcessed) {
    this.partitionEpoch = partitionEpoch;
    this.ordered = ordered;
    this.firstOffset = firstOffset;
    this.startCheckpoint = startCheckpoint;
    this.trustsProcessed = trustsProcessed;
    this.nextOffset = firstOffset;
    this.commitEpoch = partitionEpoch.epoch();
    this.previousReadEndOffset =
        ordered
            ? Math.max(
                Math.max(startCheckpoint.readEndOffset, startCheckpoint.inDoubtRanges.endOffset()),
                startCheckpoint.committed.offsetFor(0))
            : Long.MAX_VALUE;
  }

  /** Puts in doubt what was read before this reading, and not done. */
  void addInDoubtRange(InDoubtRanges inDoubtRanges, long from, long to) {
    inDoubtStartOffset = from;
    inDoubtEndOffset = to;
    inDoubtOffsetsLeft = to - from;
    inDoubtRanges.add(partitionEpoch.epoch(), from, to);
  }

  /** A record has found its own claim by another reading. */
  void onRedelivery(RecordLocation first, InDoubtRanges inDoubtRanges) {
    commitEpoch = Math.max(commitEpoch, first.epoch());
    if (inDoubtStartOffset <= first.offset()
        && first.offset() < inDoubtEndOffset
        && --inDoubtOffsetsLeft == 0) {
      // Every offset still has its record, so the hole hides nothing.
      inDoubtRanges.remove(partitionEpoch.epoch(), inDoubtStartOffset, inDoubtEndOffset);
    }
  }

  /** Whether this reading has met a first copy that lies before the record in hand. */
  boolean hasDelivered(RecordLocation first) {
    // Another group in the namespace may have begun later, and still be ahead.
    return first.epoch() == partitionEpoch.epoch()
        || (first.epoch() > partitionEpoch.epoch() && first.offset() >= firstOffset);
  }

  /** Whether the group was done with a first copy before this reading began. */
  boolean wasHandled(RecordLocation first) {
    boolean passed =
        startCheckpoint.committed.isEmpty() ? first.offset() < firstOffset : wasCommitted(first);
    return (passed || (trustsProcessed && wasProcessed(first)))
        && !startCheckpoint.inDoubtRanges.contains(first);
  }

  /** Whether this reading began below a commit that came after the first copy. */
  boolean isReplaying(RecordLocation first) {
    return firstOffset < startCheckpoint.committed.offsetFor(first.epoch());
  }

  boolean wasCommitted(RecordLocation first) {
    return first.offset() < startCheckpoint.committed.offsetFor(first.epoch());
  }

  boolean wasProcessed(RecordLocation first) {
    return first.offset() < startCheckpoint.processed.offsetFor(first.epoch());
  }

  /** Whether tombstones may have passed without a note since the first copy. */
  boolean mayHaveMissedTombstoneSince(RecordLocation first) {
    return first.epoch() < startCheckpoint.tombstonesUnknownBeforeEpoch
        && (!ordered || first.partitionEpoch().isSamePartition(partitionEpoch));
  }
}
