package io.kafkadedup.internal.cache.compact;

import io.kafkadedup.internal.rule.PartitionReadEpoch;

/** A section of a journal record: ids that one epoch stored with one expiry, as parallel arrays. */
public final class RestoredIds {
  public final PartitionReadEpoch partitionEpoch;

  /** In epoch milliseconds. */
  public final long expiryMs;

  public final long[] highs;
  public final int[] lows;
  public final long[] offsets;

  /** Each is -1 unless the topic has a window. */
  public final long[] timestamps;

  public RestoredIds(PartitionReadEpoch partitionEpoch, long expiryMs, int size) {
    this.partitionEpoch = partitionEpoch;
    this.expiryMs = expiryMs;
    highs = new long[size];
    lows = new int[size];
    offsets = new long[size];
    timestamps = new long[size];
  }

  public int size() {
    return highs.length;
  }
}
