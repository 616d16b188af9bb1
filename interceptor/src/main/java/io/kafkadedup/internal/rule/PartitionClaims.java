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
  final boolean ordered;
  final boolean hidesDuplicates;
  final long firstOffset;

  /** The index of its first claim in the batch. {@link #endClaim} is the index after its last. */
  final int firstClaim;

  final LongUnaryOperator keyHashes;
  final List<Tombstone> tombstones = new ArrayList<>();
  long nextOffset;
  int endClaim;

  /** The longest gap between two of its records that transaction markers could explain. */
  long maxMarkerGap;

  long firstUnclaimedOffset = Long.MAX_VALUE;
  long lastUnclaimedOffset = -1;

  /** Null for a source connector. */
  @Nullable PartitionState state;

  /** Null if the partition's checkpoint could not be read. */
  @Nullable ReadEpoch epoch;

  PartitionClaims(
      String topic,
      int partition,
      boolean ordered,
      boolean hidesDuplicates,
      long firstOffset,
      int firstClaim,
      LongUnaryOperator keyHashes) {
    this.topic = topic;
    this.partition = partition;
    this.ordered = ordered;
    this.hidesDuplicates = hidesDuplicates;
    this.firstOffset = firstOffset;
    this.nextOffset = firstOffset;
    this.firstClaim = firstClaim;
    this.endClaim = firstClaim;
    this.keyHashes = keyHashes;
  }

  ReadEpoch epoch() {
    return requireNonNull(epoch);
  }

  void add(long offset) {
    if (offset > nextOffset) {
      maxMarkerGap = PartitionCheckpoint.maxMarkerGap(maxMarkerGap, offset - nextOffset);
    }
    nextOffset = offset + 1;
  }

  void addUnclaimed(long offset, boolean isTombstone) {
    add(offset);
    firstUnclaimedOffset = Math.min(firstUnclaimedOffset, offset);
    lastUnclaimedOffset = offset;
    long keyHash = isTombstone ? keyHashes.applyAsLong(offset) : 0;
    if (keyHash != 0) {
      tombstones.add(new Tombstone(offset, keyHash));
    }
  }
}
