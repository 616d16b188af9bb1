package io.kafkadedup.internal.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.dynatrace.hash4j.hashing.Hashing;
import io.kafkadedup.internal.Fingerprint;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;

/**
 * Builds the keys under which a namespace's ids and checkpoints are stored in Redis or a custom
 * cache: see docs/stored-format.md. An id's key is 22 bytes, the longest that Redis fits in 24
 * bytes of memory.
 */
public final class KeyCodec {
  private final String prefix;
  private final byte[] idPrefix;
  private final byte[] oncePrefix;

  public KeyCodec(String namespace) {
    long hash = Hashing.xxh3_64().hashBytesToLong(namespace.getBytes(UTF_8));
    byte[] bytes = ByteBuffer.allocate(Long.BYTES).putLong(hash).array();
    prefix = "kd1:" + Base64.getUrlEncoder().encodeToString(bytes).substring(0, 6);
    idPrefix = prefix.getBytes(UTF_8);
    oncePrefix = (prefix + ":once:").getBytes(UTF_8);
  }

  /** What all keys of the namespace start with. No character in it is special in a pattern. */
  public String prefix() {
    return prefix;
  }

  public byte[] idKey(long high, int low) {
    return withFingerprint(idPrefix, high, low);
  }

  /** The key of an id of the {@code Deduplicator} API. */
  public byte[] onceKey(long high, int low) {
    return withFingerprint(oncePrefix, high, low);
  }

  byte[] checkpointKey(String name) {
    return (prefix + ":progress:" + name).getBytes(UTF_8);
  }

  /**
   * Whether a key is one that {@link #idKey} or {@link #onceKey} returns, and not a checkpoint's.
   */
  public boolean isIdKey(byte[] key) {
    return isPrefixAndFingerprint(key, idPrefix) || isPrefixAndFingerprint(key, oncePrefix);
  }

  private static boolean isPrefixAndFingerprint(byte[] key, byte[] start) {
    return key.length == start.length + Fingerprint.BYTES
        && Arrays.equals(key, 0, start.length, start, 0, start.length);
  }

  private static byte[] withFingerprint(byte[] start, long high, int low) {
    return ByteBuffer.allocate(start.length + Fingerprint.BYTES)
        .put(start)
        .putLong(high)
        .putInt(low)
        .array();
  }
}
