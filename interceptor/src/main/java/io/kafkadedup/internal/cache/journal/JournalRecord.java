package io.kafkadedup.internal.cache.journal;

import static io.kafkadedup.internal.Varints.getVarint;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.cache.compact.RestoredIds;
import io.kafkadedup.internal.rule.PartitionReadEpoch;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * One decoded record of the journal topic: the ids and checkpoints that one process stored for one
 * application partition, or a command to forget ids. See docs/stored-format.md.
 */
final class JournalRecord {
  static final short MAGIC = 'k' << 8 | 'd';
  static final byte VERSION = 1;

  static final byte CONTINUED = 1;
  static final byte HAS_PREDECESSOR = 2;

  static final byte IDS = 1;
  static final byte TIMED_IDS = 2;
  static final byte CHECKPOINT = 3;
  static final byte FORGET = 4;

  /** An id to let through again, unless it has since been stored with a later expiry. */
  static final class ForgottenId {
    final Fingerprint fingerprint;
    final long expiryMs;

    ForgottenId(Fingerprint fingerprint, long expiryMs) {
      this.fingerprint = fingerprint;
      this.expiryMs = expiryMs;
    }
  }

  /** Whether this is a part of a split record, which counts only together with its last part. */
  final boolean continued;

  final WriterSequence sequence;

  /** If its writer has just become the partition's owner: the last record that it had read. */
  final @Nullable WriterSequence predecessor;

  final List<RestoredIds> ids = new ArrayList<>();
  final Map<String, JournaledCheckpoint> checkpoints = new LinkedHashMap<>();
  final List<ForgottenId> forgotten = new ArrayList<>();

  private JournalRecord(ByteBuffer in) {
    byte flags = in.get();
    require((flags & ~(CONTINUED | HAS_PREDECESSOR)) == 0);
    continued = (flags & CONTINUED) != 0;
    sequence = new WriterSequence(in.getInt(), getVarint(in));
    predecessor =
        (flags & HAS_PREDECESSOR) == 0 ? null : new WriterSequence(in.getInt(), getVarint(in));
  }

  /** The format version that a value says it has, or 0 if kafka-dedup did not write it. */
  static int versionOf(byte @Nullable [] value) {
    boolean ours = value != null && value.length > 2 && ByteBuffer.wrap(value).getShort() == MAGIC;
    return value != null && ours ? Byte.toUnsignedInt(value[2]) : 0;
  }

  /** Decodes a record of a partition. Null if it is foreign, damaged or of another version. */
  static @Nullable JournalRecord read(JournalClient.RawRecord raw, String topic, int partition) {
    return read(raw, topic, partition, true);
  }

  /** Like {@link #read}, but leaves out the ids and checkpoints. A command is still read whole. */
  static @Nullable JournalRecord readHeader(JournalClient.RawRecord raw) {
    return read(raw, "", 0, false);
  }

  private static @Nullable JournalRecord read(
      JournalClient.RawRecord raw, String topic, int partition, boolean whole) {
    byte[] value = raw.value;
    if (raw.key == null || value == null || value.length < Integer.BYTES) {
      return null;
    }
    int end = value.length - Integer.BYTES;
    try {
      ByteBuffer in = ByteBuffer.wrap(value);
      require(in.getInt(end) == checksum(raw.key, value, end));
      require(in.limit(end).getShort() == MAGIC && in.get() == VERSION);
      JournalRecord record = new JournalRecord(in);
      while ((whole || record.sequence.isNone()) && in.hasRemaining()) {
        record.readSection(in, topic, partition);
      }
      return record;
    } catch (BufferUnderflowException | IllegalArgumentException e) {
      return null;
    }
  }

  static int checksum(byte[] key, byte[] value, int length) {
    CRC32 crc = new CRC32();
    crc.update(key);
    crc.update(value, 0, length);
    return (int) crc.getValue();
  }

  private void readSection(ByteBuffer in, String topic, int partition) {
    byte kind = in.get();
    if (kind == CHECKPOINT) {
      String name = new String(readBytes(in), UTF_8);
      checkpoints.put(name, new JournaledCheckpoint(readBytes(in), getVarint(in)));
    } else if (kind == FORGET) {
      forgotten.add(new ForgottenId(new Fingerprint(in.getLong(), in.getInt()), getVarint(in)));
    } else {
      require(kind == IDS || kind == TIMED_IDS);
      ids.add(
          readIds(
              in,
              new PartitionReadEpoch(in.getInt(), topic, partition, getVarint(in)),
              kind != IDS));
    }
  }

  private static RestoredIds readIds(
      ByteBuffer in, PartitionReadEpoch partitionEpoch, boolean timed) {
    long expiryMs = getVarint(in);
    int count = in.getChar();
    require(count <= in.remaining() / Fingerprint.BYTES);
    RestoredIds ids = new RestoredIds(partitionEpoch, expiryMs, count);
    long offset = 0;
    long timestamp = timed ? 0 : -1;
    for (int i = 0; i < count; i++) {
      ids.highs[i] = in.getLong();
      ids.lows[i] = in.getInt();
      offset += readDelta(in);
      timestamp += timed ? readDelta(in) : 0;
      ids.offsets[i] = offset;
      ids.timestamps[i] = timestamp;
    }
    return ids;
  }

  private static byte[] readBytes(ByteBuffer in) {
    long length = getVarint(in);
    require(length >= 0 && length <= in.remaining());
    byte[] bytes = new byte[(int) length];
    in.get(bytes);
    return bytes;
  }

  private static long readDelta(ByteBuffer in) {
    long zigzag = getVarint(in);
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  private static void require(boolean wellFormed) {
    if (!wellFormed) {
      throw new IllegalArgumentException();
    }
  }
}
