package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.rule.CheckpointUpdate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** The marks of a {@link LocalStore}, which calls it under a lock. Every poll writes some. */
final class LocalMarks {
  private static final int FEWEST_TO_SWEEP = 16;

  private final Map<String, Stored> marks = new HashMap<>();
  private int sweepAt = FEWEST_TO_SWEEP;

  void swap(CheckpointUpdate swap, long now) {
    Stored current = marks.get(swap.name());
    byte[] value = swap.value();
    if (current != null && current.expiry > now && !Arrays.equals(current.bytes, swap.expected())) {
      swap.refuse(current.bytes);
    } else if (value != null) {
      marks.put(swap.name(), new Stored(value, now + swap.ttlMillis()));
    }
    if (marks.size() >= sweepAt) {
      marks.values().removeIf(mark -> mark.expiry <= now);
      sweepAt = Math.max(FEWEST_TO_SWEEP, 2 * marks.size());
    }
  }

  private static final class Stored {
    final byte[] bytes;
    final long expiry;

    Stored(byte[] bytes, long expiry) {
      this.bytes = bytes;
      this.expiry = expiry;
    }
  }
}
