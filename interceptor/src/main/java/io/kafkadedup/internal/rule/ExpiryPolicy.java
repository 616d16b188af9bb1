package io.kafkadedup.internal.rule;

/** How long the ids of a topic are remembered, and how far apart in time its copies may be. */
public final class ExpiryPolicy {
  public static final long NO_WINDOW = -1;

  private final long ttlMs;
  private final long clearIntervalMs;
  private final long windowMs;

  /** Ids live for the TTL, or until the next multiple of {@code clearMillis} unless that is 0. */
  public ExpiryPolicy(long ttlMs, long clearIntervalMs, long windowMs) {
    this.windowMs = windowMs;
    this.ttlMs = ttlMs;
    this.clearIntervalMs = clearIntervalMs;
  }

  /** The milliseconds left to an id that is claimed now: at least one. */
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
