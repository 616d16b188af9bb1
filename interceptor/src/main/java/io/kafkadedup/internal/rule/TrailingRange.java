package io.kafkadedup.internal.rule;

import static io.kafkadedup.internal.Varints.getVarint;
import static io.kafkadedup.internal.Varints.putVarint;

import java.nio.ByteBuffer;

/** Where a partition's {@link TrailingDuplicates} are, as its checkpoint records it. Immutable. */
final class TrailingRange {
  static final TrailingRange EMPTY = new TrailingRange(0, 0, 0);

  final long startOffset;

  /** Exclusive. */
  final long endOffset;

  /** The store may hold the chunks below this number, also those of an earlier, longer range. */
  final int chunkCount;

  TrailingRange(long startOffset, long endOffset, int chunkCount) {
    this.startOffset = startOffset;
    this.endOffset = endOffset;
    this.chunkCount = chunkCount;
  }

  void write(ByteBuffer out) {
    putVarint(putVarint(putVarint(out, startOffset), endOffset - startOffset), chunkCount);
  }

  static TrailingRange read(ByteBuffer in) {
    long startOffset = getVarint(in);
    return new TrailingRange(startOffset, startOffset + getVarint(in), (int) getVarint(in));
  }
}
