package io.kafkadedup.internal.rule;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Offsets that had been read and not committed when a reading began. An earlier reading's first
 * copy in such a hole may never have been handled, and a later commit does not change that.
 */
final class InDoubtRanges {
  private static final int MOST = 64;

  private static final class InDoubtRange {
    final long reading;
    final long from;
    final long to;

    InDoubtRange(long reading, long from, long to) {
      this.reading = reading;
      this.from = from;
      this.to = to;
    }

    boolean covers(InDoubtRange other) {
      return reading >= other.reading && from <= other.from && other.to <= to;
    }
  }

  /** In the order of their readings. */
  private final List<InDoubtRange> holes = new ArrayList<>();

  boolean hide(RecordLocation first) {
    for (InDoubtRange hole : holes) {
      if (first.reading() < hole.reading
          && hole.from <= first.offset()
          && first.offset() < hole.to) {
        return true;
      }
    }
    return false;
  }

  /** The offset after the highest in any hole. */
  long end() {
    return holes.stream().mapToLong(hole -> hole.to).max().orElse(0);
  }

  void add(long reading, long from, long to) {
    InDoubtRange added = new InDoubtRange(reading, from, to);
    if (from >= to || holes.stream().anyMatch(h -> h.reading == reading && h.covers(added))) {
      return;
    }
    int at = holes.size();
    while (at > 0 && holes.get(at - 1).reading > reading) {
      at--;
    }
    holes.add(at, added);
    if (holes.size() > MOST) {
      // A wider hole lets more copies through, and loses nothing. The oldest ids get the fewest.
      InDoubtRange oldest = holes.remove(0);
      InDoubtRange next = holes.get(0);
      holes.set(
          0,
          new InDoubtRange(
              next.reading, Math.min(oldest.from, next.from), Math.max(oldest.to, next.to)));
    }
  }

  void remove(long reading, long from, long to) {
    holes.removeIf(hole -> hole.reading == reading && hole.from == from && hole.to == to);
  }

  void removeAllOf(long reading) {
    holes.removeIf(hole -> hole.reading == reading);
  }

  /** Only between readings: a reading may yet remove its hole, and what that covers must stay. */
  void dropCovered() {
    List<InDoubtRange> all = List.copyOf(holes);
    holes.removeIf(hole -> all.stream().anyMatch(other -> other != hole && other.covers(hole)));
  }

  void dropOlderThan(long reading) {
    while (!holes.isEmpty() && holes.get(0).reading < reading) {
      holes.remove(0);
    }
  }

  void merge(InDoubtRanges other) {
    other.holes.forEach(hole -> add(hole.reading, hole.from, hole.to));
  }

  int size() {
    return holes.size();
  }

  void write(ByteBuffer out) {
    holes.forEach(hole -> out.putLong(hole.reading).putLong(hole.from).putLong(hole.to));
  }
}
