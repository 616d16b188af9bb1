package io.kafkadedup.internal.cache.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.dynatrace.hash4j.hashing.Hashing;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** The keys of a namespace's entries, and their slots: see docs/stored-format.md. */
final class JournalKeyCodec {
  /** The key of an entry that forgets all ids in its slot. */
  final byte[] all;

  JournalKeyCodec(String namespace) {
    long hash = Hashing.xxh3_64().hashBytesToLong(namespace.getBytes(UTF_8));
    all = ByteBuffer.allocate(Long.BYTES).putLong(hash).array();
  }

  byte[] of(String topic, int partition) {
    byte[] name = topic.getBytes(UTF_8);
    return ByteBuffer.allocate(all.length + Integer.BYTES + name.length)
        .put(all)
        .putInt(partition)
        .put(name)
        .array();
  }

  /** Whether a key is one of this namespace's. */
  boolean covers(byte @Nullable [] key) {
    return key != null
        && key.length >= all.length
        && Arrays.equals(key, 0, all.length, all, 0, all.length);
  }

  /** A topic's partitions get slots in a row, so no two share one while there are enough. */
  static int slot(String topic, int partition, int slots) {
    CRC32 crc = new CRC32();
    crc.update(topic.getBytes(UTF_8));
    return (int) ((crc.getValue() + Integer.toUnsignedLong(partition)) % slots);
  }
}
