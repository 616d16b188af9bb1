package io.kafkadedup.internal.rule;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;

/** Builds a checkpoint as releases 0.1.0 and 0.2.0 wrote it, by docs/stored-format.md. */
final class Version1Bytes {
  private final long latestEpoch;
  private final long readEndOffset;
  private final List<long[]> committed = new ArrayList<>();
  private final List<long[]> processed = new ArrayList<>();
  private final List<long[]> ranges = new ArrayList<>();

  Version1Bytes(long latestEpoch, long readEndOffset) {
    this.latestEpoch = latestEpoch;
    this.readEndOffset = readEndOffset;
  }

  Version1Bytes committed(long epoch, long offset) {
    committed.add(new long[] {epoch, offset});
    return this;
  }

  Version1Bytes processed(long epoch, long offset) {
    processed.add(new long[] {epoch, offset});
    return this;
  }

  Version1Bytes inDoubt(long epoch, long from, long to) {
    ranges.add(new long[] {epoch, from, to});
    return this;
  }

  Version1Bytes field(long number, long value) {
    return inDoubt(value, Long.MAX_VALUE, number);
  }

  byte[] build() {
    ByteBuffer out = ByteBuffer.allocate(4096).putLong(latestEpoch).putLong(readEndOffset);
    for (List<long[]> list : List.of(committed, processed, ranges)) {
      out.put((byte) list.size());
      list.stream().flatMapToLong(Arrays::stream).forEach(out::putLong);
    }
    CRC32 crc = new CRC32();
    crc.update(out.array(), 0, out.position());
    out.putInt((int) crc.getValue());
    return Arrays.copyOf(out.array(), out.position());
  }

  static RecordLocation at(long epoch, long offset) {
    return new RecordLocation(
        new PartitionReadEpoch(0, "orders", 0, epoch), offset, RecordLocation.NO_TIMESTAMP);
  }
}
