package io.kafkadedup.internal;

import org.jspecify.annotations.Nullable;

/**
 * The 96-bit hash by which an id is stored. Code that runs for every record passes the two halves
 * as primitives instead, to avoid an allocation.
 */
public final class Fingerprint {
  /** The size in every stored format. */
  public static final int BYTES = Long.BYTES + Integer.BYTES;

  public final long high;
  public final int low;

  public Fingerprint(long high, int low) {
    this.high = high;
    this.low = low;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Fingerprint
        && high == ((Fingerprint) other).high
        && low == ((Fingerprint) other).low;
  }

  @Override
  public int hashCode() {
    return low;
  }
}
