package io.kafkadedup.internal.cache.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.dynatrace.hash4j.hashing.Hashing;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * The keys of a namespace's journal records, and the journal partitions that they go to: see
 * docs/stored-format.md.
 */
final class JournalKeyCodec {
  /**
   * The key of a command to forget all of the namespace's ids in the journal partition that it is
   * in.
   */
  final byte[] forgetAllKey;

  JournalKeyCodec(String namespace) {
    long hash = Hashing.xxh3_64().hashBytesToLong(namespace.getBytes(UTF_8));
    forgetAllKey = ByteBuffer.allocate(Long.BYTES).putLong(hash).array();
  }

  byte[] keyFor(String topic, int partition) {
    byte[] name = topic.getBytes(UTF_8);
    return ByteBuffer.allocate(forgetAllKey.length + Integer.BYTES + name.length)
        .put(forgetAllKey)
        .putInt(partition)
        .put(name)
        .array();
  }

  /** Whether a key is one of this namespace's. */
  boolean isInNamespace(byte @Nullable [] key) {
    return key != null
        && key.length >= forgetAllKey.length
        && Arrays.equals(key, 0, forgetAllKey.length, forgetAllKey, 0, forgetAllKey.length);
  }

  /**
   * A topic's partitions map to consecutive journal partitions, so none share one if there are
   * enough.
   */
  static int journalPartition(String topic, int partition, int journalPartitionCount) {
    CRC32 crc = new CRC32();
    crc.update(topic.getBytes(UTF_8));
    return (int) ((crc.getValue() + Integer.toUnsignedLong(partition)) % journalPartitionCount);
  }
}
