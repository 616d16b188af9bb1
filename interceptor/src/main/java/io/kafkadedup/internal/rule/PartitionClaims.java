package io.kafkadedup.internal.rule;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** One partition's part of a batch: the offsets that it spans, its claims and its tombstones. */
final class PartitionClaims {
  static final class Tombstone {
    final long offset;
    final long key;

    Tombstone(long offset, long key) {
      this.offset = offset;
      this.key = key;
    }
  }

  final String topic;
  final int partition;
  final boolean ordered;
  final boolean hidesDuplicates;
  final long first;
  final int firstClaim;
  final LongUnaryOperator keys;
  final List<Tombstone> tombstones = new ArrayList<>();
  long next;
  int endClaim;

  /** The most offsets between two of its records, of the gaps that markers could leave. */
  long gap;

  long firstUnclaimed = Long.MAX_VALUE;
  long lastUnclaimed = -1;

  /** Null for a source connector. */
  @Nullable PartitionState track;

  /** Null while the partition's mark cannot be read. */
  @Nullable ReadEpoch reading;

  PartitionClaims(
      String topic,
      int partition,
      boolean ordered,
      boolean hidesDuplicates,
      long first,
      int firstClaim,
      LongUnaryOperator keys) {
    this.topic = topic;
    this.partition = partition;
    this.ordered = ordered;
    this.hidesDuplicates = hidesDuplicates;
    this.first = first;
    this.next = first;
    this.firstClaim = firstClaim;
    this.endClaim = firstClaim;
    this.keys = keys;
  }

  ReadEpoch reading() {
    return requireNonNull(reading);
  }

  void add(long offset) {
    if (offset > next) {
      gap = PartitionCheckpoint.longerGap(gap, offset - next);
    }
    next = offset + 1;
  }

  void addUnclaimed(long offset, boolean isTombstone) {
    add(offset);
    firstUnclaimed = Math.min(firstUnclaimed, offset);
    lastUnclaimed = offset;
    long key = isTombstone ? keys.applyAsLong(offset) : 0;
    if (key != 0) {
      tombstones.add(new Tombstone(offset, key));
    }
  }
}
