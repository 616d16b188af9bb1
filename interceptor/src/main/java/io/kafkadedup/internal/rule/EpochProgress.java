package io.kafkadedup.internal.rule;

import static io.kafkadedup.internal.Varints.getVarint;
import static io.kafkadedup.internal.Varints.putVarint;

import java.nio.ByteBuffer;

/** How far one read epoch has got, as its {@link PartitionCheckpoint} records it. Immutable. */
final class EpochProgress {
  final long epoch;
  final long firstOffset;

  /**
   * The epoch's highest commit as Kafka reported it, or 0. It can lie beyond the last record read,
   * past a transaction marker.
   */
  final long commitOffset;

  /** The application has handled the records that this epoch delivered below this offset. */
  final long doneOffset;

  /** Where the next epoch began. It counts as a commit for as long as the group shows none. */
  final long assumedOffset;

  EpochProgress(long epoch, long firstOffset) {
    this(epoch, firstOffset, 0, 0, 0);
  }

  private EpochProgress(
      long epoch, long firstOffset, long commitOffset, long doneOffset, long assumedOffset) {
    this.epoch = epoch;
    this.firstOffset = firstOffset;
    this.commitOffset = commitOffset;
    this.doneOffset = doneOffset;
    this.assumedOffset = assumedOffset;
  }

  EpochProgress withDone(long commit, long done) {
    return new EpochProgress(
        epoch,
        firstOffset,
        Math.max(commitOffset, commit),
        Math.max(doneOffset, done),
        assumedOffset);
  }

  EpochProgress withAssumed(long assumed) {
    return new EpochProgress(
        epoch, firstOffset, commitOffset, doneOffset, Math.max(assumedOffset, assumed));
  }

  long doneOffset(boolean seesCommits) {
    return seesCommits ? doneOffset : Math.max(doneOffset, assumedOffset);
  }

  /**
   * Whether an earlier epoch's consumer may merely be repeating where this epoch left off. A
   * consumer that gets a partition back commits its position, even before it has read a record.
   */
  boolean mayExplain(long earlierEpochsCommit) {
    // A commit of exactly the first offset is the usual hand-over, unless this epoch made it too.
    return earlierEpochsCommit > firstOffset
        || (earlierEpochsCommit == firstOffset && commitOffset == firstOffset);
  }

  void write(ByteBuffer out) {
    putVarint(out, epoch);
    putVarint(out, firstOffset);
    putVarint(out, commitOffset);
    putVarint(out, doneOffset);
    putVarint(out, assumedOffset);
  }

  static EpochProgress read(ByteBuffer in) {
    return new EpochProgress(
        getVarint(in), getVarint(in), getVarint(in), getVarint(in), getVarint(in));
  }
}
