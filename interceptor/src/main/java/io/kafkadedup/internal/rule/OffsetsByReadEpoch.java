package io.kafkadedup.internal.rule;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * How far a group has got in a partition, by read epoch.
 *
 * <p>One offset would not do. If a topic is recreated, the old commit must not count for the new
 * records at the same offsets; yet after a rewind, it must still count for the old ones. So an
 * offset counts only for the first copies of its own and earlier epochs. With {epoch 1: 500, epoch
 * 2: 120}, a first copy of epoch 1 is done below offset 500, and one of epoch 2 below 120. Later
 * epochs always have lower offsets, because a higher one replaces the entries before it.
 */
final class OffsetsByReadEpoch {
  private static final int MAX_STEPS = 8;

  private final NavigableMap<Long, Long> offsetByEpoch = new TreeMap<>();

  boolean isEmpty() {
    return offsetByEpoch.isEmpty();
  }

  /** The offset below which the first copies of this epoch are done, or -1. */
  long offsetFor(long epoch) {
    Map.Entry<Long, Long> step = offsetByEpoch.ceilingEntry(epoch);
    return step == null ? -1 : step.getValue();
  }

  /** The offset of the latest epoch that has one, or else {@code fallback}. */
  long latestOr(long fallback) {
    return isEmpty() ? fallback : offsetByEpoch.lastEntry().getValue();
  }

  /** Records progress, and returns whether that changed anything. */
  boolean advance(long epoch, long offset) {
    if (offset <= offsetFor(epoch)) {
      return false;
    }
    offsetByEpoch.headMap(epoch).values().removeIf(earlier -> earlier <= offset);
    offsetByEpoch.put(epoch, offset);
    if (offsetByEpoch.size() > MAX_STEPS) {
      // Too many entries. Keep the first, whose offset is the highest and shows whether an epoch is
      // a replay. Dropping the second only forgets progress, which lets some copies through.
      offsetByEpoch.remove(offsetByEpoch.higherKey(offsetByEpoch.firstKey()));
    }
    return true;
  }

  /** Records that an epoch begins below the latest progress, if it does. */
  void stepDown(long epoch, long offset) {
    if (offset < latestOr(0)) {
      advance(epoch, offset);
    }
  }

  void merge(OffsetsByReadEpoch other) {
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
