package io.kafkadedup.internal.rule;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;

/**
 * The bytes of a {@link PartitionCheckpoint}: see docs/stored-format.md. Not thread-safe.
 *
 * <p>Releases 0.1.0 and 0.2.0 take a checkpoint that they cannot read for a new group's, and then
 * assume that everything below their first offset was handled. In a group with both, that would
 * lose records. So version 2 is wrapped in a valid checkpoint of version 1, which tells them that
 * nothing is done. Our fields are inside its list of processed offsets, in entries that they skip.
 */
final class CheckpointCodec {
  private static final byte VERSION = 2;

  /** An entry of that list is an epoch and an offset. One with a negative offset is skipped. */
  private static final int ENTRY_BYTES = 2 * Long.BYTES;

  private static final int FIELD_BYTES_PER_ENTRY = ENTRY_BYTES - 1;
  private static final byte NEGATIVE = -1;
  private static final int MAX_FIELD_BYTES = Byte.MAX_VALUE * FIELD_BYTES_PER_ENTRY;

  private static final int RANGE_BYTES = 3 * Long.BYTES;
  private static final long ALL_OFFSETS = Long.MAX_VALUE / 2;

  /** In the place of a range's first offset, this says that it is a numbered field instead. */
  private static final long FIELD_TAG = Long.MAX_VALUE;

  private static final int TOMBSTONES_STORED_FIELD = 0;
  private static final int TOMBSTONES_UNKNOWN_FIELD = 1;
  private static final int HAS_TOMBSTONES_FIELD = 2;
  private static final int MARKER_GAP_FIELD = 3;
  private static final int TRAILING_START_FIELD = 4;
  private static final int TRAILING_END_FIELD = 5;

  private final ByteBuffer fields = ByteBuffer.allocate(2 * MAX_FIELD_BYTES);
  private final CRC32 crc = new CRC32();

  /** No other release reads a local cache, so there the fields need no wrapper. */
  private final boolean wraps;

  CheckpointCodec(boolean wraps) {
    this.wraps = wraps;
  }

  byte[] encode(PartitionCheckpoint checkpoint) {
    if (wraps) {
      return wrap(checkpoint);
    }
    checkpoint.write(fields.clear().putLong(checkpoint.latestEpoch()));
    return Arrays.copyOf(fields.array(), fields.position());
  }

  private byte[] wrap(PartitionCheckpoint checkpoint) {
    checkpoint.write(fields.clear().put(VERSION));
    if (fields.position() > MAX_FIELD_BYTES) {
      // Only version 1's ranges can be so long. Without them, copies of its ids pass.
      checkpoint.removeVersion1();
      checkpoint.write(fields.clear().put(VERSION));
    }
    int entries = (fields.position() + FIELD_BYTES_PER_ENTRY - 1) / FIELD_BYTES_PER_ENTRY;
    Arrays.fill(fields.array(), fields.position(), entries * FIELD_BYTES_PER_ENTRY + 1, (byte) 0);
    long latestEpoch = checkpoint.latestEpoch();
    long hasTombstonesUntilMs = checkpoint.resets.hasTombstonesUntilMs();
    int commits = checkpoint.seesCommits() ? 1 : 0;
    int ranges = hasTombstonesUntilMs == 0 ? 1 : 2;
    ByteBuffer out =
        ByteBuffer.allocate(
            2 * Long.BYTES
                + 3
                + (commits + entries) * ENTRY_BYTES
                + ranges * RANGE_BYTES
                + Integer.BYTES);

    // "Everything was read, and the group has committed offset 0." A made-up commit would tell them
    // for good that this group shows its commits, so there is one only if it does.
    out.putLong(latestEpoch).putLong(ALL_OFFSETS).put((byte) commits);
    if (checkpoint.seesCommits()) {
      out.putLong(latestEpoch).putLong(0);
    }
    out.put((byte) entries);
    for (int at = 0; at < entries * FIELD_BYTES_PER_ENTRY; at += FIELD_BYTES_PER_ENTRY) {
      out.putLong(fields.getLong(at))
          .putLong(fields.getLong(at + Long.BYTES - 1) | (long) NEGATIVE << 56);
    }
    out.put((byte) ranges);
    // "All of it is in doubt." Otherwise their next commit would count for the earlier epochs too.
    out.putLong(latestEpoch + 1).putLong(0).putLong(ALL_OFFSETS);
    if (hasTombstonesUntilMs != 0) {
      out.putLong(hasTombstonesUntilMs).putLong(FIELD_TAG).putLong(HAS_TOMBSTONES_FIELD);
    }
    return out.putInt(checksum(out.array())).array();
  }

  /** Unreadable bytes give an empty checkpoint. */
  PartitionCheckpoint decode(byte[] bytes) {
    try {
      ByteBuffer in = ByteBuffer.wrap(bytes);
      if (!wraps) {
        return PartitionCheckpoint.read(in.getLong(), in);
      }
      boolean intact =
          bytes.length >= Integer.BYTES
              && in.getInt(bytes.length - Integer.BYTES) == checksum(bytes);
      return intact ? decode(in) : new PartitionCheckpoint();
    } catch (BufferUnderflowException | IllegalArgumentException e) {
      return new PartitionCheckpoint();
    }
  }

  private PartitionCheckpoint decode(ByteBuffer in) {
    long latestEpoch = in.getLong();
    long readEndOffset = in.getLong();
    fields.clear();
    OffsetsByReadEpoch committed = readOffsets(in);
    OffsetsByReadEpoch processed = readOffsets(in);
    // A later version's wrapper is read as version 1 too, and so says that nothing is done.
    return fields.flip().hasRemaining() && fields.get() == VERSION
        ? PartitionCheckpoint.read(latestEpoch, fields)
        : decodeVersion1(latestEpoch, readEndOffset, committed, processed, in);
  }

  /** Reads a list of version 1, and collects the entries that it would skip in {@link #fields}. */
  private OffsetsByReadEpoch readOffsets(ByteBuffer in) {
    OffsetsByReadEpoch offsets = new OffsetsByReadEpoch();
    for (int count = in.get(); count > 0; count--) {
      long epoch = in.getLong();
      long offset = in.getLong();
      if (offset < 0) {
        fields
            .putLong(epoch)
            .putInt((int) (offset >>> 24))
            .putShort((short) (offset >>> 8))
            .put((byte) offset);
      } else {
        offsets.advance(epoch, offset);
      }
    }
    return offsets;
  }

  private static PartitionCheckpoint decodeVersion1(
      long latestEpoch,
      long readEndOffset,
      OffsetsByReadEpoch committed,
      OffsetsByReadEpoch processed,
      ByteBuffer in) {
    Version1Progress progress = new Version1Progress(latestEpoch, readEndOffset);
    progress.addDone(committed);
    progress.addDone(processed);
    long[] numbered = new long[TRAILING_END_FIELD + 1];
    for (int count = in.get(); count > 0; count--) {
      long value = in.getLong();
      long from = in.getLong();
      long to = in.getLong();
      if (from != FIELD_TAG) {
        progress.addInDoubtRange(value, from, to);
      } else if (to >= 0 && to < numbered.length) {
        numbered[(int) to] = value;
      }
    }
    long storedUpTo = readEndOffset + numbered[TOMBSTONES_STORED_FIELD];
    PartitionCheckpoint checkpoint =
        PartitionCheckpoint.ofVersion1(
            latestEpoch,
            progress,
            new ReadPosition(
                Math.max(readEndOffset, storedUpTo),
                storedUpTo < readEndOffset ? storedUpTo : ReadPosition.NONE,
                false),
            TrailingDuplicates.rangeOf(
                numbered[TRAILING_START_FIELD], numbered[TRAILING_END_FIELD]));
    checkpoint.committed.merge(committed);
    checkpoint.processed.merge(processed);
    if (!committed.isEmpty()) {
      checkpoint.markSeesCommits();
    }
    if (numbered[HAS_TOMBSTONES_FIELD] != 0) {
      // It does not say where they are, so they may follow any of its first copies.
      checkpoint.resets.addReset(latestEpoch + 1, readEndOffset);
      checkpoint.resets.expectTombstonesUntil(numbered[HAS_TOMBSTONES_FIELD]);
    }
    checkpoint.resets.markUnknownBefore(numbered[TOMBSTONES_UNKNOWN_FIELD]);
    checkpoint.addGap(numbered[MARKER_GAP_FIELD]);
    return checkpoint;
  }

  private int checksum(byte[] bytes) {
    crc.reset();
    crc.update(bytes, 0, bytes.length - Integer.BYTES);
    return (int) crc.getValue();
  }
}
