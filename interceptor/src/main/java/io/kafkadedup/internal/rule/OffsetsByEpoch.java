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
  private static final int MAX_STEPS = 8;

  private final NavigableMap<Long, Long> offsetByEpoch = new TreeMap<>();

  boolean isEmpty() {
    return offsetByEpoch.isEmpty();
  }

  /** The offset below which that reading's claims are done, or -1. */
  long offsetFor(long epoch) {
    Map.Entry<Long, Long> step = offsetByEpoch.ceilingEntry(epoch);
    return step == null ? -1 : step.getValue();
  }

  /** The offset that the latest reading got to, or {@code fallback}. */
  long latestOr(long fallback) {
    return isEmpty() ? fallback : offsetByEpoch.lastEntry().getValue();
  }

  /** Records progress, and returns whether it is news. */
  boolean advance(long epoch, long offset) {
    if (offset <= offsetFor(epoch)) {
      return false;
    }
    offsetByEpoch.headMap(epoch).values().removeIf(earlier -> earlier <= offset);
    offsetByEpoch.put(epoch, offset);
    if (offsetByEpoch.size() > MAX_STEPS) {
      // The top step says whether a reading is a replay. Losing another only forgets progress.
      offsetByEpoch.remove(offsetByEpoch.higherKey(offsetByEpoch.firstKey()));
    }
    return true;
  }

  /** Records that a reading begins below the latest progress, if it does. */
  void stepDown(long epoch, long offset) {
    if (offset < latestOr(0)) {
      advance(epoch, offset);
    }
  }

  void merge(OffsetsByEpoch other) {
    other.offsetByEpoch.forEach(this::advance);
  }

  int encodedSize() {
    return 1 + offsetByEpoch.size() * 2 * Long.BYTES;
  }

  void write(ByteBuffer out) {
    out.put((byte) offsetByEpoch.size());
    offsetByEpoch.forEach((epoch, offset) -> out.putLong(epoch).putLong(offset));
  }

  void read(ByteBuffer in) {
    for (int steps = in.get(); steps > 0; steps--) {
      advance(in.getLong(), in.getLong());
    }
  }
}
