package io.kafkadedup.internal.rule;

/**
 * One consumer's uninterrupted pass through a partition. It lasts while the offsets rise and no
 * other consumer reads the partition. A seek forward does not end it. Its number is ours, and has
 * nothing to do with Kafka's leader epoch.
 */
final class ReadEpoch {
  /** False where offsets only tell records apart, as in a source connector. */
  final boolean ordered;

  /** A copy of the checkpoint from when this epoch began. */
  final PartitionCheckpoint startCheckpoint;

  final long firstOffset;

  /** No earlier epoch is known to have read this offset or a higher one. */
  final long previousReadEndOffset;

  private final boolean trustsProcessed;

  /** What this epoch's claims carry. It is replaced when the rebalance sequence has advanced. */
  PartitionReadEpoch partitionEpoch;

  /**
   * The {@link RebalanceSequence} number from when the consumer was last assigned the partition. It
   * is 0 with a shared store, where that does not matter.
   */
  long assignedAtSequence;

  /** The offset after the last record read. */
  long nextOffset;

  /**
   * The epoch under which this epoch's commits are recorded. Usually its own. It is raised when we
   * are redelivered a record that a later epoch stored, so that our commit counts for that record
   * too.
   */
  long commitEpoch;

  private long inDoubtStartOffset;
  private long inDoubtEndOffset;
  private long inDoubtOffsetsLeft;

  ReadEpoch(
      PartitionReadEpoch partitionEpoch,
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

  /** Puts the offsets in doubt that earlier epochs had read and not committed. */
  void addInDoubtRange(InDoubtRanges inDoubtRanges, long from, long to) {
    inDoubtStartOffset = from;
    inDoubtEndOffset = to;
    inDoubtOffsetsLeft = to - from;
    inDoubtRanges.add(partitionEpoch.epoch(), from, to);
  }

  /** A first copy that another epoch stored has been read again. */
  void onRedelivery(RecordLocation first, InDoubtRanges inDoubtRanges) {
    commitEpoch = Math.max(commitEpoch, first.epoch());
    if (inDoubtStartOffset <= first.offset()
        && first.offset() < inDoubtEndOffset
        && --inDoubtOffsetsLeft == 0) {
      // Every offset of the in-doubt range has been redelivered, so no record in it has left the
      // log and the range is not needed.
      inDoubtRanges.remove(partitionEpoch.epoch(), inDoubtStartOffset, inDoubtEndOffset);
    }
  }

  /** Whether this epoch has itself read a first copy that lies before the current record. */
  boolean hasDelivered(RecordLocation first) {
    // A higher epoch belongs to another group in the namespace, which began later but is ahead of
    // us. We have read its first copy too, if that is within our offsets.
    return first.epoch() == partitionEpoch.epoch()
        || (first.epoch() > partitionEpoch.epoch() && first.offset() >= firstOffset);
  }

  /** Whether the group had handled a first copy before this epoch began. */
  boolean wasHandled(RecordLocation first) {
    // If no commit has ever been seen (transactions, Connect sinks), assume that everything below
    // our first offset was committed.
    boolean passed =
        startCheckpoint.committed.isEmpty() ? first.offset() < firstOffset : wasCommitted(first);
    return (passed || (trustsProcessed && wasProcessed(first)))
        && !startCheckpoint.inDoubtRanges.contains(first);
  }

  /** Whether this epoch began below an offset that was committed after the first copy: a rewind. */
  boolean isReplaying(RecordLocation first) {
    return firstOffset < startCheckpoint.committed.offsetFor(first.epoch());
  }

  boolean wasCommitted(RecordLocation first) {
    return first.offset() < startCheckpoint.committed.offsetFor(first.epoch());
  }

  boolean wasProcessed(RecordLocation first) {
    return first.offset() < startCheckpoint.processed.offsetFor(first.epoch());
  }

  /** Whether a tombstone may have been delivered since the first copy without leaving an entry. */
  boolean mayHaveMissedTombstoneSince(RecordLocation first) {
    return first.epoch() < startCheckpoint.tombstonesUnknownBeforeEpoch
        && (!ordered || first.partitionEpoch().isSamePartition(partitionEpoch));
  }
}
