package io.kafkadedup.internal.cache.journal;

import static io.kafkadedup.internal.Varints.putVarint;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.rule.PartitionReadEpoch;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Encodes a {@link JournalRecord}, a section at a time: see docs/stored-format.md. */
final class JournalRecordBuilder {
  /**
   * A record is split at this size: far below a broker's limit, and a section's count fits 16 bits.
   */
  private static final int MAX_SIZE = 64 << 10;

  /** Enough for a header, or for the start of a section with one id. */
  static final int HEADROOM = 80;

  private ByteBuffer out = ByteBuffer.allocate(256);

  // The section of ids that was written last, while more ids can be added to it.
  private @Nullable PartitionReadEpoch partitionEpoch;
  private long expiryMs;
  private int countPosition;
  private char count;
  private long lastOffset;
  private long lastTimestamp;

  int size() {
    return out.position();
  }

  boolean isFull() {
    return size() >= MAX_SIZE;
  }

  /** The timestamp is -1 if there is none. */
  void addId(
      long high,
      int low,
      PartitionReadEpoch partitionEpoch,
      long offset,
      long timestamp,
      long expiryMs) {
    makeRoom(0);
    if (!partitionEpoch.equals(this.partitionEpoch)
        || expiryMs != this.expiryMs
        || (timestamp < 0) != (lastTimestamp < 0)) {
      beginIdSection(partitionEpoch, expiryMs, timestamp >= 0);
    }
    out.putLong(high).putInt(low);
    putDelta(offset - lastOffset);
    lastOffset = offset;
    if (timestamp >= 0) {
      putDelta(timestamp - lastTimestamp);
      lastTimestamp = timestamp;
    }
    out.putChar(countPosition, ++count);
  }

  private void beginIdSection(PartitionReadEpoch partitionEpoch, long expiryMs, boolean timed) {
    this.partitionEpoch = partitionEpoch;
    this.expiryMs = expiryMs;
    out.put(timed ? JournalRecord.TIMED_IDS : JournalRecord.IDS).putInt(partitionEpoch.cluster());
    putVarint(out, partitionEpoch.epoch());
    putVarint(out, expiryMs);
    countPosition = out.position();
    count = 0;
    out.putChar(count);
    lastOffset = 0;
    lastTimestamp = timed ? 0 : -1;
  }

  void addCheckpoint(String name, JournaledCheckpoint checkpoint) {
    byte[] text = name.getBytes(UTF_8);
    beginSection(JournalRecord.CHECKPOINT, text.length + checkpoint.bytes.length);
    putVarint(out, text.length).put(text);
    putVarint(out, checkpoint.bytes.length).put(checkpoint.bytes);
    putVarint(out, checkpoint.expiryMs);
  }

  void addForgotten(JournalRecord.ForgottenId id) {
    beginSection(JournalRecord.FORGET, 0);
    putVarint(out.putLong(id.fingerprint.high).putInt(id.fingerprint.low), id.expiryMs);
  }

  /** Frees the spare room, for a record that waits in a queue. */
  JournalRecordBuilder trim() {
    out = ByteBuffer.allocate(size()).put(out.flip());
    return this;
  }

  /** Returns the record's value. */
  byte[] build(
      byte[] key,
      WriterSequence sequence,
      @Nullable WriterSequence predecessor,
      boolean continued) {
    ByteBuffer value = ByteBuffer.allocate(HEADROOM + size());
    int flags =
        (continued ? JournalRecord.CONTINUED : 0)
            | (predecessor == null ? 0 : JournalRecord.HAS_PREDECESSOR);
    value.putShort(JournalRecord.MAGIC).put(JournalRecord.VERSION).put((byte) flags);
    putVarint(value.putInt(sequence.writerId), sequence.number);
    if (predecessor != null) {
      putVarint(value.putInt(predecessor.writerId), predecessor.number);
    }
    value.put(out.array(), 0, size());
    value.putInt(JournalRecord.checksum(key, value.array(), value.position()));
    return Arrays.copyOf(value.array(), value.position());
  }

  private void beginSection(byte kind, int bytes) {
    makeRoom(bytes);
    partitionEpoch = null;
    out.put(kind);
  }

  private void makeRoom(int bytes) {
    if (out.remaining() < HEADROOM + bytes) {
      out = ByteBuffer.allocate(2 * out.capacity() + HEADROOM + bytes).put(out.flip());
    }
  }

  private void putDelta(long delta) {
    putVarint(out, (delta << 1) ^ (delta >> 63));
  }
}
