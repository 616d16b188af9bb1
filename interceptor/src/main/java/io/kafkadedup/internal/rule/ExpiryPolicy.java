package io.kafkadedup.internal.rule;

/**
 * How long a topic's ids are remembered ({@code ttl}), and how far apart copies may be ({@code
 * window}).
 */
public final class ExpiryPolicy {
  public static final long NO_WINDOW = -1;

  /** For a claim that stores nothing. */
  static final ExpiryPolicy FOR_READS = new ExpiryPolicy(1, 0, NO_WINDOW);

  private final long ttlMs;
  private final long clearIntervalMs;
  private final long windowMs;

  /**
   * An id expires after the ttl, or at the next multiple of {@code clearIntervalMs} if that is not
   * 0.
   */
  public ExpiryPolicy(long ttlMs, long clearIntervalMs, long windowMs) {
    this.windowMs = windowMs;
    this.ttlMs = ttlMs;
    this.clearIntervalMs = clearIntervalMs;
  }

  /** How long an id that is stored now will live: at least one millisecond. */
  public long ttlMsAt(long now) {
    return clearIntervalMs == 0
        ? ttlMs
        : Math.min(ttlMs, clearIntervalMs - Math.floorMod(now, clearIntervalMs));
  }

  public long maxTtlMs() {
    return clearIntervalMs == 0 ? ttlMs : Math.min(ttlMs, clearIntervalMs);
  }

  boolean hasWindow() {
    return windowMs != NO_WINDOW;
  }

  long timestampToStore(long timestamp) {
    return hasWindow() && timestamp >= 0 ? timestamp : RecordLocation.NO_TIMESTAMP;
  }

  boolean isOutsideWindow(long timestamp, long otherTimestamp) {
    return hasWindow()
        && timestamp != RecordLocation.NO_TIMESTAMP
        && otherTimestamp != RecordLocation.NO_TIMESTAMP
        && Math.abs(timestamp - otherTimestamp) > windowMs;
  }
}
