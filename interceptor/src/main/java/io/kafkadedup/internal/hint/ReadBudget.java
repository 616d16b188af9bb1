package io.kafkadedup.internal.hint;

/**
 * Limits how many bytes of values {@link ConflictDetector} reads for one purpose. A read takes some
 * 15 ns a byte, and the fastest {@code onConsume} some 200 ns a record. So a sixteenth of a byte
 * for each record is half a percent. The share by time serves quiet topics. Not thread-safe.
 */
final class ReadBudget {
  private static final double MAX_BYTES = 64 << 10;
  private static final double BYTES_PER_RECORD = 1.0 / 16;
  private static final double BYTES_PER_MS = 1;

  /** Below zero after a large value, which is paid for before the next one is read. */
  private double bytes = MAX_BYTES;

  void earn(int records, long elapsedMs) {
    bytes = Math.min(MAX_BYTES, bytes + records * BYTES_PER_RECORD + elapsedMs * BYTES_PER_MS);
  }

  boolean allowsRead() {
    return bytes > 0;
  }

  void spend(long cost) {
    bytes -= (double) cost;
  }
}
