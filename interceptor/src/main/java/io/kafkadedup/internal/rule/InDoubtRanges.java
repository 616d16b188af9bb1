package io.kafkadedup.internal.rule;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Offsets that had been read and not committed when a reading began. An earlier reading's first
 * copy in such a hole may never have been handled, and a later commit does not change that.
 */
final class InDoubtRanges {
  private static final int MAX_RANGES = 64;

  private static final class InDoubtRange {
    final long epoch;
    final long from;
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

  /** In the order of their readings. */
  private final List<InDoubtRange> ranges = new ArrayList<>();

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

  /** The offset after the highest in any hole. */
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
      // A wider hole lets more copies through, and loses nothing. The oldest ids get the fewest.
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

  /** Only between readings: a reading may yet remove its hole, and what that covers must stay. */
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
