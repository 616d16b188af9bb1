package io.kafkadedup.internal.rule;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/**
 * What is known of one group's way through one partition. Where two versions merge, the more
 * doubtful wins. Its bytes are a stored format: see docs/stored-format.md.
 */
final class PartitionCheckpoint {
  /** Transactions' markers leave a few offsets between two records. More is no usual gap. */
  static final int LONGEST_GAP = 16;

  /** Where a hole would start, this shows a further field. Older readers skip it as empty. */
  private static final long FIELD = Long.MAX_VALUE;

  /** The highest reading number that has been used. */
  long latestReading;

  /** The offset after the last that the latest reading has read. */
  long reached;

  final OffsetsByEpoch committed = new OffsetsByEpoch();
  final OffsetsByEpoch processed = new OffsetsByEpoch();
  final InDoubtRanges holes = new InDoubtRanges();

  /** The offset below which every tombstone that the latest reading met has its note. */
  long noted;

  /** Tombstones may have passed without a note since the claims of readings before this one. */
  long blindBefore;

  /** The time until which the partition may have notes of tombstones. */
  long deletesUntil;

  /** The longest usual gap that the partition has shown. */
  long gap;

  /** The latest reading has dropped every record between these offsets. */
  long tailFrom;

  long tailTo;

  static long longerGap(long known, long met) {
    return met > LONGEST_GAP ? known : Math.max(known, met);
  }

  boolean hasDeletes(long now) {
    return now < deletesUntil;
  }

  boolean isCommitted(RecordLocation first) {
    return first.offset() < committed.since(first.reading()) && !holes.hide(first);
  }

  void merge(PartitionCheckpoint other) {
    if (other.latestReading >= latestReading) {
      tailFrom = other.tailFrom;
      tailTo = other.tailTo;
    }
    latestReading = Math.max(latestReading, other.latestReading);
    reached = Math.max(reached, other.reached);
    committed.merge(other.committed);
    processed.merge(other.processed);
    holes.merge(other.holes);
    noted = Math.max(noted, other.noted);
    blindBefore = Math.max(blindBefore, other.blindBefore);
    deletesUntil = Math.max(deletesUntil, other.deletesUntil);
    gap = Math.max(gap, other.gap);
  }

  PartitionCheckpoint copy() {
    PartitionCheckpoint copy = new PartitionCheckpoint();
    copy.merge(this);
    return copy;
  }

  byte[] encode() {
    return encode(reached, noted);
  }

  /** The mark as it will be once a batch has been read. */
  byte[] encode(long reachedThen, long notedThen) {
    long[] fields = {notedThen - reachedThen, blindBefore, deletesUntil, gap, tailFrom, tailTo};
    int slots = holes.size();
    for (long field : fields) {
      slots += field == 0 ? 0 : 1;
    }
    int size = committed.encodedSize() + processed.encodedSize() + 1 + slots * 3 * Long.BYTES;
    ByteBuffer out = ByteBuffer.allocate(2 * Long.BYTES + size + Integer.BYTES);
    out.putLong(latestReading).putLong(reachedThen);
    committed.write(out);
    processed.write(out);
    holes.write(out.put((byte) slots));
    for (int number = 0; number < fields.length; number++) {
      if (fields[number] != 0) {
        out.putLong(fields[number]).putLong(FIELD).putLong(number);
      }
    }
    return out.putInt(checksum(out.array())).array();
  }

  /** Bytes that cannot be read give a mark that knows nothing. */
  static PartitionCheckpoint decode(byte[] bytes) {
    try {
      ByteBuffer in = ByteBuffer.wrap(bytes);
      PartitionCheckpoint mark = new PartitionCheckpoint();
      mark.latestReading = in.getLong();
      mark.reached = in.getLong();
      mark.committed.read(in);
      mark.processed.read(in);
      long[] fields = new long[6];
      for (int slots = in.get(); slots > 0; slots--) {
        long first = in.getLong();
        long from = in.getLong();
        long to = in.getLong();
        if (from != FIELD) {
          mark.holes.add(first, from, to);
        } else if (to >= 0 && to < fields.length) {
          fields[(int) to] = first;
        }
      }
      mark.noted = mark.reached + fields[0];
      mark.blindBefore = fields[1];
      mark.deletesUntil = fields[2];
      mark.gap = fields[3];
      mark.tailFrom = fields[4];
      mark.tailTo = fields[5];
      return in.getInt() == checksum(bytes) && !in.hasRemaining()
          ? mark
          : new PartitionCheckpoint();
    } catch (BufferUnderflowException e) {
      return new PartitionCheckpoint();
    }
  }

  private static int checksum(byte[] bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, bytes.length - Integer.BYTES);
    return (int) crc.getValue();
  }
}
