package io.kafkadedup.internal.rule;

/** How long the ids of a topic are remembered, and how far apart in time its copies may be. */
public final class ExpiryPolicy {
  public static final long NO_WINDOW = -1;

  private final long ttlMillis;
  private final long clearMillis;
  private final long windowMillis;

  /** Ids live for the TTL, or until the next multiple of {@code clearMillis} unless that is 0. */
  public ExpiryPolicy(long ttlMillis, long clearMillis, long windowMillis) {
    this.windowMillis = windowMillis;
    this.ttlMillis = ttlMillis;
    this.clearMillis = clearMillis;
  }

  /** The milliseconds left to an id that is claimed now: at least one. */
  public long millisFrom(long now) {
    return clearMillis == 0
        ? ttlMillis
        : Math.min(ttlMillis, clearMillis - Math.floorMod(now, clearMillis));
  }

  public long longestMillis() {
    return clearMillis == 0 ? ttlMillis : Math.min(ttlMillis, clearMillis);
  }

  boolean hasWindow() {
    return windowMillis != NO_WINDOW;
  }

  long timeOf(long timestamp) {
    return hasWindow() && timestamp >= 0 ? timestamp : RecordLocation.NO_TIME;
  }

  boolean separates(long time, long otherTime) {
    return hasWindow()
        && time != RecordLocation.NO_TIME
        && otherTime != RecordLocation.NO_TIME
        && Math.abs(time - otherTime) > windowMillis;
  }
}
