package io.kafkadedup.internal.cache.journal;

import static io.kafkadedup.internal.cache.Varints.getVarint;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.cache.compact.RestoredIds;
import io.kafkadedup.internal.rule.PartitionEpoch;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * One record of the journal, as {@link JournalRecordBuilder} wrote it: see docs/stored-format.md.
 */
final class JournalRecord {
  static final short MAGIC = 'k' << 8 | 'd';
  static final byte VERSION = 1;

  static final byte CONTINUED = 1;
  static final byte TAKES_OVER = 2;

  static final byte IDS = 1;
  static final byte TIMED_IDS = 2;
  static final byte MARK = 3;
  static final byte FORGET = 4;

  private static final int FINGERPRINT = Long.BYTES + Integer.BYTES;

  /** An id to let through again, unless it has since been stored with a later expiry. */
  static final class ForgottenId {
    final long high;
    final int low;
    final long expiry;

    ForgottenId(long high, int low, long expiry) {
      this.high = high;
      this.low = low;
      this.expiry = expiry;
    }
  }

  /** Whether it counts only together with its writer's next entry. */
  final boolean continued;

  final WriterSequence stamp;

  /** If its writer has just taken the partition over, the last entry that it had read. */
  final @Nullable WriterSequence adopted;

  final List<RestoredIds> ids = new ArrayList<>();
  final Map<String, JournaledCheckpoint> marks = new LinkedHashMap<>();
  final List<ForgottenId> forgotten = new ArrayList<>();

  private JournalRecord(ByteBuffer in) {
    byte flags = in.get();
    require((flags & ~(CONTINUED | TAKES_OVER)) == 0);
    continued = (flags & CONTINUED) != 0;
    stamp = new WriterSequence(in.getInt(), getVarint(in));
    adopted = (flags & TAKES_OVER) == 0 ? null : new WriterSequence(in.getInt(), getVarint(in));
  }

  /** The version of the format that a value says it has, or 0 if it is somebody else's. */
  static int versionOf(byte @Nullable [] value) {
    boolean ours = value != null && value.length > 2 && ByteBuffer.wrap(value).getShort() == MAGIC;
    return value != null && ours ? Byte.toUnsignedInt(value[2]) : 0;
  }

  /** Reads an entry about a partition. Null if it is foreign, damaged or of another version. */
  static @Nullable JournalRecord read(JournalClient.RawRecord item, String topic, int partition) {
    return read(item, topic, partition, true);
  }

  /** The same, but for an entry that only has to be told from others: a writer's is left empty. */
  static @Nullable JournalRecord skim(JournalClient.RawRecord item) {
    return read(item, "", 0, false);
  }

  private static @Nullable JournalRecord read(
      JournalClient.RawRecord item, String topic, int partition, boolean whole) {
    byte[] value = item.value;
    if (item.key == null || value == null || value.length < Integer.BYTES) {
      return null;
    }
    int end = value.length - Integer.BYTES;
    try {
      ByteBuffer in = ByteBuffer.wrap(value);
      require(in.getInt(end) == checksum(item.key, value, end));
      require(in.limit(end).getShort() == MAGIC && in.get() == VERSION);
      JournalRecord entry = new JournalRecord(in);
      while ((whole || entry.stamp.isNone()) && in.hasRemaining()) {
        entry.readSection(in, topic, partition);
      }
      return entry;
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
    if (kind == MARK) {
      String name = new String(bytes(in), UTF_8);
      marks.put(name, new JournaledCheckpoint(bytes(in), getVarint(in)));
    } else if (kind == FORGET) {
      forgotten.add(new ForgottenId(in.getLong(), in.getInt(), getVarint(in)));
    } else {
      require(kind == IDS || kind == TIMED_IDS);
      ids.add(
          readIds(
              in, new PartitionEpoch(in.getInt(), topic, partition, getVarint(in)), kind != IDS));
    }
  }

  private static RestoredIds readIds(ByteBuffer in, PartitionEpoch origin, boolean timed) {
    long expiry = getVarint(in);
    int count = in.getChar();
    require(count <= in.remaining() / FINGERPRINT);
    RestoredIds ids = new RestoredIds(origin, expiry, count);
    long offset = 0;
    long time = timed ? 0 : -1;
    for (int i = 0; i < count; i++) {
      ids.highs[i] = in.getLong();
      ids.lows[i] = in.getInt();
      offset += difference(in);
      time += timed ? difference(in) : 0;
      ids.offsets[i] = offset;
      ids.times[i] = time;
    }
    return ids;
  }

  private static byte[] bytes(ByteBuffer in) {
    long length = getVarint(in);
    require(length >= 0 && length <= in.remaining());
    byte[] bytes = new byte[(int) length];
    in.get(bytes);
    return bytes;
  }

  private static long difference(ByteBuffer in) {
    long zigzag = getVarint(in);
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  private static void require(boolean wellFormed) {
    if (!wellFormed) {
      throw new IllegalArgumentException();
    }
  }
}
