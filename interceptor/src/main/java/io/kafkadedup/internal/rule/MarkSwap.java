package io.kafkadedup.internal.rule;

import org.jspecify.annotations.Nullable;

/**
 * A write of a partition's mark, made only if the stored one is absent or as expected. With nothing
 * expected and no value, it is a read.
 */
public final class MarkSwap {
  final Track track;
  private final byte @Nullable [] expected;
  private final byte @Nullable [] value;
  private final long ttlMillis;
  byte @Nullable [] refusedFor;

  MarkSwap(Track track, byte @Nullable [] expected, byte @Nullable [] value, long ttlMillis) {
    this.track = track;
    this.expected = expected;
    this.value = value;
    this.ttlMillis = ttlMillis;
  }

  /** Names the cluster, partition and group. */
  public String name() {
    return track.markName;
  }

  public byte @Nullable [] expected() {
    return expected;
  }

  public byte @Nullable [] value() {
    return value;
  }

  public long ttlMillis() {
    return ttlMillis;
  }

  /** Answers with the mark that is stored, and stays. */
  public void refuse(byte[] current) {
    refusedFor = current;
  }
}
