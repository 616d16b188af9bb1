package io.kafkadedup.internal.rule;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * How far a group got in a partition, and in which reading.
 *
 * <p>One offset would not do. Progress must not count for a later claim, or a topic that is made
 * again would start out "done"; and it must outlast a rewind. So this is a staircase: each later
 * step has a lower offset, and a claim sees the highest step from its own reading on.
 */
final class OffsetsByEpoch {
  private static final int MOST_STEPS = 8;

  private final NavigableMap<Long, Long> offsetByReading = new TreeMap<>();

  boolean isEmpty() {
    return offsetByReading.isEmpty();
  }

  /** The offset below which that reading's claims are done, or -1. */
  long since(long reading) {
    Map.Entry<Long, Long> step = offsetByReading.ceilingEntry(reading);
    return step == null ? -1 : step.getValue();
  }

  /** The offset that the latest reading got to, or {@code fallback}. */
  long latest(long fallback) {
    return isEmpty() ? fallback : offsetByReading.lastEntry().getValue();
  }

  /** Records progress, and returns whether it is news. */
  boolean advance(long reading, long offset) {
    if (offset <= since(reading)) {
      return false;
    }
    offsetByReading.headMap(reading).values().removeIf(earlier -> earlier <= offset);
    offsetByReading.put(reading, offset);
    if (offsetByReading.size() > MOST_STEPS) {
      // The top step says whether a reading is a replay. Losing another only forgets progress.
      offsetByReading.remove(offsetByReading.higherKey(offsetByReading.firstKey()));
    }
    return true;
  }

  /** Records that a reading begins below the latest progress, if it does. */
  void stepDown(long reading, long offset) {
    if (offset < latest(0)) {
      advance(reading, offset);
    }
  }

  void merge(OffsetsByEpoch other) {
    other.offsetByReading.forEach(this::advance);
  }

  int encodedSize() {
    return 1 + offsetByReading.size() * 2 * Long.BYTES;
  }

  void write(ByteBuffer out) {
    out.put((byte) offsetByReading.size());
    offsetByReading.forEach((reading, offset) -> out.putLong(reading).putLong(offset));
  }

  void read(ByteBuffer in) {
    for (int steps = in.get(); steps > 0; steps--) {
      advance(in.getLong(), in.getLong());
    }
  }
}
