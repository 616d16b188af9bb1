package io.kafkadedup.internal.cache;

import static io.kafkadedup.internal.Varints.getVarint;
import static io.kafkadedup.internal.Varints.putVarint;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.locate.IdScope;
import io.kafkadedup.internal.rule.PartitionReadEpoch;
import io.kafkadedup.internal.rule.RecordLocation;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Encodes a first copy's location as the value of its id in Redis or a custom cache: see
 * docs/stored-format.md. Redis fits up to 20 bytes in 40 of memory, so the topic is left out where
 * the fingerprint already covers it.
 */
public final class LocationCodec {
  private static final byte[] NO_TOPIC = {};
  private static final int MAX_SIZE_WITHOUT_TOPIC = Integer.BYTES + 5 + 10 + 10 + 11 + 1;

  private final boolean includesTopic;

  public LocationCodec(IdScope scope) {
    includesTopic = scope == IdScope.NAMESPACE;
  }

  byte[] encode(RecordLocation location) {
    return encode(location.partitionEpoch(), location.offset(), location.timestamp());
  }

  byte[] encode(PartitionReadEpoch partitionEpoch, long offset, long timestamp) {
    byte[] topic = includesTopic ? partitionEpoch.topic().getBytes(UTF_8) : NO_TOPIC;
    ByteBuffer out =
        ByteBuffer.allocate(MAX_SIZE_WITHOUT_TOPIC + topic.length).putInt(partitionEpoch.cluster());
    putVarint(out, Integer.toUnsignedLong(partitionEpoch.partition()));
    putVarint(out, offset);
    putVarint(out, partitionEpoch.epoch());
    out.put(topic);
    if (timestamp != RecordLocation.NO_TIMESTAMP) {
      putVarint(out.put((byte) 0), timestamp);
    }
    CRC32 crc = new CRC32();
    crc.update(out.array(), 0, out.position());
    out.put((byte) crc.getValue());
    return Arrays.copyOf(out.array(), out.position());
  }

  /** Reads the value of an id that was looked for in {@code topic}; null if it is unreadable. */
  public @Nullable RecordLocation decode(byte[] value, String topic) {
    try {
      ByteBuffer in = ByteBuffer.wrap(value, 0, Math.max(0, value.length - 1));
      int cluster = in.getInt();
      int partition = (int) getVarint(in);
      long offset = getVarint(in);
      long epoch = getVarint(in);
      int start = in.position();
      int end = start;
      while (end < in.limit() && value[end] != 0) {
        end++;
      }
      String named = includesTopic ? new String(value, start, end - start, UTF_8) : topic;
      long timestamp =
          end < in.limit() ? getVarint(in.position(end + 1)) : RecordLocation.NO_TIMESTAMP;
      RecordLocation location =
          new RecordLocation(
              new PartitionReadEpoch(cluster, named, partition, epoch), offset, timestamp);
      // Encoding it again verifies the check byte. It also ensures that a claim which replaces this
      // first copy can rebuild the exact bytes for its compare-and-set.
      return Arrays.equals(value, encode(location)) ? location : null;
    } catch (BufferUnderflowException | IllegalArgumentException e) {
      return null;
    }
  }
}
