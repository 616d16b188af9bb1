package io.kafkadedup.internal.rule;

import static io.kafkadedup.internal.Varints.getVarint;
import static io.kafkadedup.internal.Varints.putVarint;

import java.nio.ByteBuffer;

/**
 * How far a partition's latest read epoch has got. The next epoch compares its first offset with
 * this, to tell whether records were delivered that the cache never heard of.
 */
final class ReadPosition {
  static final long NONE = Long.MAX_VALUE;

  /** The offset after the last record read, or the last commit if that is higher. */
  private long endOffset;

  /** The first tombstone that has been read, and whose entry is not known to be stored. */
  private long unstoredTombstoneOffset;

  /** Whether the epoch's consumer has closed, and so has delivered nothing beyond the end. */
  private boolean closed;

  ReadPosition(long endOffset, long unstoredTombstoneOffset, boolean closed) {
    this.endOffset = endOffset;
    this.unstoredTombstoneOffset = unstoredTombstoneOffset;
    this.closed = closed;
  }

  long endOffset() {
    return endOffset;
  }

  long unstoredTombstoneOffset() {
    return unstoredTombstoneOffset;
  }

  boolean isClosed() {
    return closed;
  }

  void advanceTo(long offset) {
    endOffset = Math.max(endOffset, offset);
  }

  void setUnstoredTombstoneOffset(long offset) {
    unstoredTombstoneOffset = offset;
  }

  void close() {
    closed = true;
  }

  void write(ByteBuffer out) {
    putVarint(out, endOffset);
    putVarint(out, unstoredTombstoneOffset == NONE ? 0 : unstoredTombstoneOffset + 1);
    putVarint(out, closed ? 1 : 0);
  }

  static ReadPosition read(ByteBuffer in) {
    long endOffset = getVarint(in);
    long unstored = getVarint(in);
    return new ReadPosition(endOffset, unstored == 0 ? NONE : unstored - 1, getVarint(in) != 0);
  }
}
