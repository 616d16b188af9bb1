package io.kafkadedup.internal.rule;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/**
 * What is known of one group's progress through one partition: how far it has read and committed,
 * and what is in doubt. It is stored beside the ids, so that the next owner of the partition finds
 * it. Its bytes are a stored format: see docs/stored-format.md.
 */
final class PartitionCheckpoint {
  /**
   * Transaction markers leave a few offsets between two records. A longer gap is not taken for
   * those.
   */
  static final int MAX_MARKER_GAP = 16;

  /**
   * In the place of an in-doubt range's start offset, this says that the entry is a numbered field
   * instead. Version 0.1.0 reads such an entry as an empty range, and skips it.
   */
  private static final long FIELD_TAG = Long.MAX_VALUE;

  /** The highest epoch that any consumer has opened. */
  long latestEpoch;

  /** The offset after the last record that the latest epoch has read. A new epoch resets it. */
  long readEndOffset;

  final OffsetsByReadEpoch committed = new OffsetsByReadEpoch();

  /** Under {@code drop_processed}: how far the application had got when it polled again. */
  final OffsetsByReadEpoch processed = new OffsetsByReadEpoch();

  final InDoubtRanges inDoubtRanges = new InDoubtRanges();

  /**
   * Every tombstone that the latest epoch has read below this offset has its entry in the store.
   */
  long tombstonesStoredUpTo;

  /**
   * Tombstones may have been delivered without an entry before this epoch began. So no record with
   * a key is dropped for a first copy of an earlier epoch.
   */
  long tombstonesUnknownBeforeEpoch;

  /** Until this time the partition may have tombstone entries. After it, none need be looked up. */
  long hasTombstonesUntilMs;

  /** The longest gap of at most {@link #MAX_MARKER_GAP} offsets that the partition has shown. */
  long maxMarkerGap;

  /** The range of the latest epoch's {@link TrailingDuplicates}. The end is exclusive. */
  long trailingStartOffset;

  long trailingEndOffset;

  static long maxMarkerGap(long known, long met) {
    return met > MAX_MARKER_GAP ? known : Math.max(known, met);
  }

  boolean mayHaveTombstones(long now) {
    return now < hasTombstonesUntilMs;
  }

  boolean isCommitted(RecordLocation first) {
    return first.offset() < committed.offsetFor(first.epoch()) && !inDoubtRanges.contains(first);
  }

  /** Adds what another version of this checkpoint knows. All doubts of both remain. */
  void merge(PartitionCheckpoint other) {
    if (other.latestEpoch >= latestEpoch) {
      trailingStartOffset = other.trailingStartOffset;
      trailingEndOffset = other.trailingEndOffset;
    }
    latestEpoch = Math.max(latestEpoch, other.latestEpoch);
    readEndOffset = Math.max(readEndOffset, other.readEndOffset);
    committed.merge(other.committed);
    processed.merge(other.processed);
    inDoubtRanges.merge(other.inDoubtRanges);
    tombstonesStoredUpTo = Math.max(tombstonesStoredUpTo, other.tombstonesStoredUpTo);
    tombstonesUnknownBeforeEpoch =
        Math.max(tombstonesUnknownBeforeEpoch, other.tombstonesUnknownBeforeEpoch);
    hasTombstonesUntilMs = Math.max(hasTombstonesUntilMs, other.hasTombstonesUntilMs);
    maxMarkerGap = Math.max(maxMarkerGap, other.maxMarkerGap);
  }

  PartitionCheckpoint copy() {
    PartitionCheckpoint copy = new PartitionCheckpoint();
    copy.merge(this);
    return copy;
  }

  byte[] encode() {
    return encode(readEndOffset, tombstonesStoredUpTo);
  }

  /** The checkpoint with the two offsets that it will have once a batch has been read. */
  byte[] encode(long readEndOffset, long tombstonesStoredUpTo) {
    long[] fields = {
      tombstonesStoredUpTo - readEndOffset,
      tombstonesUnknownBeforeEpoch,
      hasTombstonesUntilMs,
      maxMarkerGap,
      trailingStartOffset,
      trailingEndOffset
    };
    int entryCount = inDoubtRanges.size();
    for (long field : fields) {
      entryCount += field == 0 ? 0 : 1;
    }
    int size = committed.encodedSize() + processed.encodedSize() + 1 + entryCount * 3 * Long.BYTES;
    ByteBuffer out = ByteBuffer.allocate(2 * Long.BYTES + size + Integer.BYTES);
    out.putLong(latestEpoch).putLong(readEndOffset);
    committed.write(out);
    processed.write(out);
    inDoubtRanges.write(out.put((byte) entryCount));
    for (int number = 0; number < fields.length; number++) {
      if (fields[number] != 0) {
        out.putLong(fields[number]).putLong(FIELD_TAG).putLong(number);
      }
    }
    return out.putInt(checksum(out.array())).array();
  }

  /** Unreadable bytes give an empty checkpoint. */
  static PartitionCheckpoint decode(byte[] bytes) {
    try {
      ByteBuffer in = ByteBuffer.wrap(bytes);
      PartitionCheckpoint checkpoint = new PartitionCheckpoint();
      checkpoint.latestEpoch = in.getLong();
      checkpoint.readEndOffset = in.getLong();
      checkpoint.committed.read(in);
      checkpoint.processed.read(in);
      long[] fields = new long[6];
      for (int entryCount = in.get(); entryCount > 0; entryCount--) {
        long first = in.getLong();
        long from = in.getLong();
        long to = in.getLong();
        if (from != FIELD_TAG) {
          checkpoint.inDoubtRanges.add(first, from, to);
        } else if (to >= 0 && to < fields.length) {
          fields[(int) to] = first;
        }
      }
      checkpoint.tombstonesStoredUpTo = checkpoint.readEndOffset + fields[0];
      checkpoint.tombstonesUnknownBeforeEpoch = fields[1];
      checkpoint.hasTombstonesUntilMs = fields[2];
      checkpoint.maxMarkerGap = fields[3];
      checkpoint.trailingStartOffset = fields[4];
      checkpoint.trailingEndOffset = fields[5];
      return in.getInt() == checksum(bytes) && !in.hasRemaining()
          ? checkpoint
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
