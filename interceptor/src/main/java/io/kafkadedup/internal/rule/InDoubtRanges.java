package io.kafkadedup.internal.rule;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The offsets of a partition that had been read but not committed when an epoch began. A first copy
 * that an earlier epoch stored in such a range may never have been handled. A later commit does not
 * change that, because the record may have left the log before it was read again.
 */
final class InDoubtRanges {
  private static final int MAX_RANGES = 64;

  private static final class InDoubtRange {
    /** The epoch that added the range. It applies to the first copies of earlier epochs. */
    final long epoch;

    final long from;

    /** Exclusive. */
    final long to;

    InDoubtRange(long epoch, long from, long to) {
      this.epoch = epoch;
      this.from = from;
      this.to = to;
    }

    boolean covers(InDoubtRange other) {
      return epoch >= other.epoch && from <= other.from && other.to <= to;
    }
  }

  /** Sorted by epoch. */
  private final List<InDoubtRange> ranges = new ArrayList<>();

  /** Whether a first copy is in doubt, so that no record may be dropped for it. */
  boolean contains(RecordLocation first) {
    for (InDoubtRange range : ranges) {
      if (first.epoch() < range.epoch
          && range.from <= first.offset()
          && first.offset() < range.to) {
        return true;
      }
    }
    return false;
  }

  /** The offset after the highest one in any range, or 0. */
  long endOffset() {
    return ranges.stream().mapToLong(range -> range.to).max().orElse(0);
  }

  void add(long epoch, long from, long to) {
    InDoubtRange added = new InDoubtRange(epoch, from, to);
    if (from >= to || ranges.stream().anyMatch(h -> h.epoch == epoch && h.covers(added))) {
      return;
    }
    int at = ranges.size();
    while (at > 0 && ranges.get(at - 1).epoch > epoch) {
      at--;
    }
    ranges.add(at, added);
    if (ranges.size() > MAX_RANGES) {
      // Too many ranges: join the two oldest. A wider range lets more copies through but loses no
      // record, and old ids are the least likely to get copies.
      InDoubtRange oldest = ranges.remove(0);
      InDoubtRange next = ranges.get(0);
      ranges.set(
          0,
          new InDoubtRange(
              next.epoch, Math.min(oldest.from, next.from), Math.max(oldest.to, next.to)));
    }
  }

  void remove(long epoch, long from, long to) {
    ranges.removeIf(range -> range.epoch == epoch && range.from == from && range.to == to);
  }

  void removeAllOf(long epoch) {
    ranges.removeIf(range -> range.epoch == epoch);
  }

  /**
   * Removes the ranges that others contain. Call it only between epochs: a running epoch may still
   * remove its own range, and the ranges inside that must then remain.
   */
  void removeCovered() {
    List<InDoubtRange> all = List.copyOf(ranges);
    ranges.removeIf(range -> all.stream().anyMatch(other -> other != range && other.covers(range)));
  }

  void removeOlderThan(long epoch) {
    while (!ranges.isEmpty() && ranges.get(0).epoch < epoch) {
      ranges.remove(0);
    }
  }

  void merge(InDoubtRanges other) {
    other.ranges.forEach(range -> add(range.epoch, range.from, range.to));
  }

  int size() {
    return ranges.size();
  }

  void write(ByteBuffer out) {
    ranges.forEach(range -> out.putLong(range.epoch).putLong(range.from).putLong(range.to));
  }
}
