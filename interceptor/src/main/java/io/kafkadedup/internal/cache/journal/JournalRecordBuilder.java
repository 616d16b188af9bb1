package io.kafkadedup.internal.cache.journal;

import static io.kafkadedup.internal.cache.Varints.putVarint;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.rule.PartitionEpoch;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An {@link JournalRecord} that is being written: see docs/stored-format.md. */
final class JournalRecordBuilder {
  /** Far below what a broker takes, and so that a section's count fits in 16 bits. */
  private static final int FULL = 64 << 10;

  /** Enough for a header, or for the start of a section with one id. */
  private static final int ROOM = 80;

  private ByteBuffer out = ByteBuffer.allocate(256);

  // The section of ids that was written last, while more can join it.
  private @Nullable PartitionEpoch origin;
  private long expiry;
  private int countAt;
  private char count;
  private long lastOffset;
  private long lastTime;

  int size() {
    return out.position();
  }

  boolean isFull() {
    return size() >= FULL;
  }

  /** The time is -1 if there is none. */
  void addId(long high, int low, PartitionEpoch origin, long offset, long time, long expiry) {
    makeRoom(0);
    if (!origin.equals(this.origin) || expiry != this.expiry || (time < 0) != (lastTime < 0)) {
      beginIds(origin, expiry, time >= 0);
    }
    out.putLong(high).putInt(low);
    putDifference(offset - lastOffset);
    lastOffset = offset;
    if (time >= 0) {
      putDifference(time - lastTime);
      lastTime = time;
    }
    out.putChar(countAt, ++count);
  }

  private void beginIds(PartitionEpoch origin, long expiry, boolean timed) {
    this.origin = origin;
    this.expiry = expiry;
    out.put(timed ? JournalRecord.TIMED_IDS : JournalRecord.IDS).putInt(origin.cluster());
    putVarint(out, origin.reading());
    putVarint(out, expiry);
    countAt = out.position();
    count = 0;
    out.putChar(count);
    lastOffset = 0;
    lastTime = timed ? 0 : -1;
  }

  void addMark(String name, JournaledCheckpoint mark) {
    byte[] text = name.getBytes(UTF_8);
    begin(JournalRecord.MARK, text.length + mark.bytes.length);
    putVarint(out, text.length).put(text);
    putVarint(out, mark.bytes.length).put(mark.bytes);
    putVarint(out, mark.expiry);
  }

  void addForgotten(JournalRecord.ForgottenId id) {
    begin(JournalRecord.FORGET, 0);
    putVarint(out.putLong(id.high).putInt(id.low), id.expiry);
  }

  /** Returns the record's value. */
  byte[] seal(
      byte[] key, WriterSequence stamp, @Nullable WriterSequence adopted, boolean continued) {
    ByteBuffer value = ByteBuffer.allocate(ROOM + size());
    int flags =
        (continued ? JournalRecord.CONTINUED : 0)
            | (adopted == null ? 0 : JournalRecord.TAKES_OVER);
    value.putShort(JournalRecord.MAGIC).put(JournalRecord.VERSION).put((byte) flags);
    putVarint(value.putInt(stamp.writer), stamp.number);
    if (adopted != null) {
      putVarint(value.putInt(adopted.writer), adopted.number);
    }
    value.put(out.array(), 0, size());
    value.putInt(JournalRecord.checksum(key, value.array(), value.position()));
    return Arrays.copyOf(value.array(), value.position());
  }

  private void begin(byte kind, int bytes) {
    makeRoom(bytes);
    origin = null;
    out.put(kind);
  }

  private void makeRoom(int bytes) {
    if (out.remaining() < ROOM + bytes) {
      out = ByteBuffer.allocate(2 * out.capacity() + bytes).put(out.flip());
    }
  }

  private void putDifference(long difference) {
    putVarint(out, (difference << 1) ^ (difference >> 63));
  }
}
