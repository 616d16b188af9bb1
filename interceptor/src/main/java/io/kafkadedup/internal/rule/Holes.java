package io.kafkadedup.internal.rule;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Uncommitted offsets that a reading passed without meeting a record. An earlier reading's first
 * copy in such a hole may never have been handled, and a later commit does not change that.
 */
final class Holes {
  private static final int MOST = 16;

  private static final class Hole {
    final long reading;
    final long from;
    final long to;

    Hole(long reading, long from, long to) {
      this.reading = reading;
      this.from = from;
      this.to = to;
    }
  }

  /** In the order of their starts. */
  private final List<Hole> holes = new ArrayList<>();

  boolean hide(long claimedBy, long offset) {
    for (Hole hole : holes) {
      if (claimedBy < hole.reading && hole.from <= offset && offset < hole.to) {
        return true;
      }
    }
    return false;
  }

  void add(long reading, long from, long to) {
    if (from >= to
        || holes.stream().anyMatch(h -> h.reading >= reading && h.from <= from && to <= h.to)) {
      return;
    }
    holes.removeIf(h -> h.reading <= reading && from <= h.from && h.to <= to);
    int at = 0;
    while (at < holes.size() && holes.get(at).from < from) {
      at++;
    }
    holes.add(at, new Hole(reading, from, to));
    if (holes.size() > MOST) {
      joinNearest();
    }
  }

  /** A wider hole lets more duplicates through, and loses nothing. */
  private void joinNearest() {
    int best = 0;
    for (int i = 1; i < holes.size() - 1; i++) {
      best = distance(i) < distance(best) ? i : best;
    }
    Hole left = holes.get(best);
    Hole right = holes.remove(best + 1);
    holes.set(
        best,
        new Hole(Math.max(left.reading, right.reading), left.from, Math.max(left.to, right.to)));
  }

  private long distance(int left) {
    return holes.get(left + 1).from - holes.get(left).to;
  }

  void dropOlderThan(long reading) {
    holes.removeIf(hole -> hole.reading < reading);
  }

  void merge(Holes other) {
    other.holes.forEach(hole -> add(hole.reading, hole.from, hole.to));
  }

  int encodedSize() {
    return 1 + holes.size() * 3 * Long.BYTES;
  }

  void write(ByteBuffer out) {
    out.put((byte) holes.size());
    holes.forEach(hole -> out.putLong(hole.reading).putLong(hole.from).putLong(hole.to));
  }

  void read(ByteBuffer in) {
    for (int count = in.get(); count > 0; count--) {
      add(in.getLong(), in.getLong(), in.getLong());
    }
  }
}
