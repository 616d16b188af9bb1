package io.kafkadedup.internal.cache.compact;

import io.kafkadedup.internal.rule.PartitionEpoch;

/** Entries that one reading stored with one expiry, as they come back from the journal. */
public final class RestoredIds {
  public final PartitionEpoch origin;

  /** In epoch milliseconds. */
  public final long expiry;

  public final long[] highs;
  public final int[] lows;
  public final long[] offsets;

  /** Each is -1 unless the topic has a window. */
  public final long[] times;

  public RestoredIds(PartitionEpoch origin, long expiry, int size) {
    this.origin = origin;
    this.expiry = expiry;
    highs = new long[size];
    lows = new int[size];
    offsets = new long[size];
    times = new long[size];
  }

  public int size() {
    return highs.length;
  }
}
