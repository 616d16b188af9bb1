package io.kafkadedup.internal.rule;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** One partition's part of a {@link PollClaims}: its offsets, its claims and its tombstones. */
final class PartitionClaims {
  static final class Tombstone {
    final long offset;
    final long keyHash;

    Tombstone(long offset, long keyHash) {
      this.offset = offset;
      this.keyHash = keyHash;
    }
  }

  final String topic;
  final int partition;
  final boolean hidesDuplicates;
  final long firstOffset;

  /** The index of its first claim in the poll. {@link #endClaim} is the index after its last. */
  final int firstClaim;

  private final LongUnaryOperator keyHashes;
  private final List<Tombstone> tombstones = new ArrayList<>();
  private long nextOffset;
  private int endClaim;
  private long maxMarkerGap;
  private long firstUnclaimedOffset = Long.MAX_VALUE;
  private long lastUnclaimedOffset = -1;
  private @Nullable ReadState state;

  PartitionClaims(
      String topic,
      int partition,
      boolean hidesDuplicates,
      long firstOffset,
      int firstClaim,
      LongUnaryOperator keyHashes) {
    this.topic = topic;
    this.partition = partition;
    this.hidesDuplicates = hidesDuplicates;
    this.firstOffset = firstOffset;
    this.nextOffset = firstOffset;
    this.firstClaim = firstClaim;
    this.endClaim = firstClaim;
    this.keyHashes = keyHashes;
  }

  void addClaim(long offset) {
    advancePast(offset);
    endClaim++;
  }

  void addUnclaimed(long offset, boolean isTombstone) {
    advancePast(offset);
    firstUnclaimedOffset = Math.min(firstUnclaimedOffset, offset);
    lastUnclaimedOffset = offset;
    long keyHash = isTombstone ? keyHash(offset) : 0;
    if (keyHash != 0) {
      tombstones.add(new Tombstone(offset, keyHash));
    }
  }

  private void advancePast(long offset) {
    long gap = offset - nextOffset;
    if (gap > maxMarkerGap && gap <= PartitionCheckpoint.MAX_MARKER_GAP) {
      maxMarkerGap = gap;
    }
    nextOffset = offset + 1;
  }

  void setState(ReadState readState) {
    state = readState;
  }

  ReadState state() {
    return requireNonNull(state);
  }

  /** The hash of the record key at an offset, or 0 if that record has no key. */
  long keyHash(long offset) {
    return keyHashes.applyAsLong(offset);
  }

  int tombstoneCount() {
    return tombstones.size();
  }

  Tombstone tombstone(int index) {
    return tombstones.get(index);
  }

  int endClaim() {
    return endClaim;
  }

  long nextOffset() {
    return nextOffset;
  }

  /** The longest gap between two of its records that transaction markers could explain. */
  long maxMarkerGap() {
    return maxMarkerGap;
  }

  /** Of the records that are delivered without a check. */
  long firstUnclaimedOffset() {
    return firstUnclaimedOffset;
  }

  long lastUnclaimedOffset() {
    return lastUnclaimedOffset;
  }
}
