package io.kafkadedup.internal.cache;

import static io.kafkadedup.internal.cache.Varints.getVarint;
import static io.kafkadedup.internal.cache.Varints.putVarint;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.config.IdScope;
import io.kafkadedup.internal.rule.PartitionEpoch;
import io.kafkadedup.internal.rule.RecordLocation;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * A first copy's position as bytes, a stored format: see docs/stored-format.md. Redis fits up to 20
 * bytes in 40 of memory, so the topic is left out where the fingerprint already covers it.
 */
public final class LocationCodec {
  private static final byte[] IMPLIED = {};
  private static final int LONGEST_NUMBERS = Integer.BYTES + 5 + 10 + 10 + 11 + 1;

  private final boolean namesTopic;

  public LocationCodec(IdScope scope) {
    namesTopic = scope == IdScope.NAMESPACE;
  }

  byte[] encode(RecordLocation position) {
    return encode(position.origin(), position.offset(), position.time());
  }

  byte[] encode(PartitionEpoch origin, long offset, long time) {
    byte[] topic = namesTopic ? origin.topic().getBytes(UTF_8) : IMPLIED;
    ByteBuffer out = ByteBuffer.allocate(LONGEST_NUMBERS + topic.length).putInt(origin.cluster());
    putVarint(out, Integer.toUnsignedLong(origin.partition()));
    putVarint(out, offset);
    putVarint(out, origin.reading());
    out.put(topic);
    if (time != RecordLocation.NO_TIME) {
      putVarint(out.put((byte) 0), time);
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
      long reading = getVarint(in);
      int start = in.position();
      int end = start;
      while (end < in.limit() && value[end] != 0) {
        end++;
      }
      String named = namesTopic ? new String(value, start, end - start, UTF_8) : topic;
      long time = end < in.limit() ? getVarint(in.position(end + 1)) : RecordLocation.NO_TIME;
      RecordLocation position =
          new RecordLocation(new PartitionEpoch(cluster, named, partition, reading), offset, time);
      // This tests the check byte, and that a take-over can name the value that it replaces.
      return Arrays.equals(value, encode(position)) ? position : null;
    } catch (BufferUnderflowException | IllegalArgumentException e) {
      return null;
    }
  }
}
