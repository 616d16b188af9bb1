package io.kafkadedup.internal.cache;

import io.kafkadedup.spi.Swap;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A compare-and-set of one key in a {@link ByteCache}, which also holds the cache's answer. */
public final class CasOperation implements Swap {
  private final byte[] key;
  private final byte @Nullable [] expected;
  private final byte @Nullable [] value;
  private final long ttlMs;
  private byte @Nullable [] refusedFor;

  public CasOperation(byte[] key, byte @Nullable [] expected, byte @Nullable [] value, long ttlMs) {
    this.key = key;
    this.expected = expected;
    this.value = value;
    this.ttlMs = ttlMs;
  }

  /** Changes nothing, and is refused if the key holds anything. */
  public static CasOperation read(byte[] key) {
    return new CasOperation(key, null, null, 1);
  }

  public static CasOperation delete(byte[] key, byte[] expected) {
    return new CasOperation(key, expected, null, 1);
  }

  /** What the key holds instead, or null if the write was made. */
  public byte @Nullable [] refusedFor() {
    return refusedFor;
  }

  @Override
  public byte[] key() {
    return key;
  }

  @Override
  public byte @Nullable [] expected() {
    return expected;
  }

  @Override
  public byte @Nullable [] value() {
    return value;
  }

  @Override
  public Duration ttl() {
    return Duration.ofMillis(ttlMs);
  }

  @Override
  public void refuse(byte[] current) {
    refusedFor = current;
  }
}
