package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.rule.CheckpointUpdate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** The marks of a {@link LocalStore}, which calls it under a lock. Every poll writes some. */
final class LocalMarks {
  private static final int FEWEST_TO_SWEEP = 16;

  private final Map<String, Stored> checkpoints = new HashMap<>();
  private int sweepAt = FEWEST_TO_SWEEP;

  void swap(CheckpointUpdate swap, long now) {
    Stored current = checkpoints.get(swap.name());
    byte[] value = swap.value();
    if (current != null
        && current.expiryMs > now
        && !Arrays.equals(current.bytes, swap.expected())) {
      swap.refuse(current.bytes);
    } else if (value != null) {
      checkpoints.put(swap.name(), new Stored(value, now + swap.ttlMs()));
    }
    if (checkpoints.size() >= sweepAt) {
      checkpoints.values().removeIf(checkpoint -> checkpoint.expiryMs <= now);
      sweepAt = Math.max(FEWEST_TO_SWEEP, 2 * checkpoints.size());
    }
  }

  private static final class Stored {
    final byte[] bytes;
    final long expiryMs;

    Stored(byte[] bytes, long expiryMs) {
      this.bytes = bytes;
      this.expiryMs = expiryMs;
    }
  }
}
