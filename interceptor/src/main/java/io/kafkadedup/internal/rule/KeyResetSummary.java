package io.kafkadedup.internal.rule;

import static io.kafkadedup.internal.Varints.getVarint;
import static io.kafkadedup.internal.Varints.putVarint;

import java.nio.ByteBuffer;

/**
 * What a checkpoint says of its partition's key resets: where they are, so that most records need
 * no look-up, and since when they are complete. {@link KeyResetTracker} has the resets themselves.
 */
final class KeyResetSummary {
  /** The latest epoch under which a reset was stored, or 0. */
  private long lastEpoch;

  /** No reset is at or beyond this offset. */
  private long endOffset;

  /** Tombstones may have been delivered without an entry before this epoch began. */
  private long unknownBeforeEpoch;

  /** Until this time the partition counts as one that has tombstones. */
  private long hasTombstonesUntilMs;

  KeyResetSummary() {}

  KeyResetSummary(
      long lastEpoch, long endOffset, long unknownBeforeEpoch, long hasTombstonesUntilMs) {
    this.lastEpoch = lastEpoch;
    this.endOffset = endOffset;
    this.unknownBeforeEpoch = unknownBeforeEpoch;
    this.hasTombstonesUntilMs = hasTombstonesUntilMs;
  }

  void addReset(long epoch, long offset) {
    lastEpoch = Math.max(lastEpoch, epoch);
    endOffset = Math.max(endOffset, offset + 1);
  }

  void expectTombstonesUntil(long timeMs) {
    hasTombstonesUntilMs = Math.max(hasTombstonesUntilMs, timeMs);
  }

  void markUnknownBefore(long epoch) {
    unknownBeforeEpoch = Math.max(unknownBeforeEpoch, epoch);
  }

  boolean hasAny() {
    return lastEpoch != 0;
  }

  /** Whether a reset may have been read after a first copy of this partition, or lie beyond it. */
  boolean mayHaveAnyAfter(RecordLocation first) {
    return first.epoch() < lastEpoch || first.offset() < endOffset;
  }

  long endOffset() {
    return endOffset;
  }

  long unknownBeforeEpoch() {
    return unknownBeforeEpoch;
  }

  long hasTombstonesUntilMs() {
    return hasTombstonesUntilMs;
  }

  void merge(KeyResetSummary other) {
    addReset(other.lastEpoch, other.endOffset - 1);
    markUnknownBefore(other.unknownBeforeEpoch);
    expectTombstonesUntil(other.hasTombstonesUntilMs);
  }

  void write(ByteBuffer out) {
    putVarint(out, lastEpoch);
    putVarint(out, endOffset);
    putVarint(out, unknownBeforeEpoch);
    putVarint(out, hasTombstonesUntilMs);
  }

  static KeyResetSummary read(ByteBuffer in) {
    return new KeyResetSummary(getVarint(in), getVarint(in), getVarint(in), getVarint(in));
  }
}
