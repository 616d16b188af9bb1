package io.kafkadedup.internal.rule;

/** How long the ids of a topic are remembered. */
public final class Lifetime {
  private final long ttlMillis;
  private final long clearMillis;

  /** Ids live for the TTL, or until the next multiple of {@code clearMillis} unless that is 0. */
  public Lifetime(long ttlMillis, long clearMillis) {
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
}
