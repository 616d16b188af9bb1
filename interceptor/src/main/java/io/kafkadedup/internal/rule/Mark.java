package io.kafkadedup.internal.rule;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/**
 * What is known of one group's way through one partition. It only grows, so two versions merge in
 * any order. Its bytes are a stored format: see docs/stored-format.md.
 */
final class Mark {
  /** The highest reading number that has been used. */
  long latestReading;

  /** The offset after the highest that was ever read. */
  long reached;

  final Progress committed = new Progress();
  final Progress processed = new Progress();
  final Holes holes = new Holes();

  void merge(Mark other) {
    latestReading = Math.max(latestReading, other.latestReading);
    reached = Math.max(reached, other.reached);
    committed.merge(other.committed);
    processed.merge(other.processed);
    holes.merge(other.holes);
  }

  Mark copy() {
    Mark copy = new Mark();
    copy.merge(this);
    return copy;
  }

  byte[] encode() {
    int size = committed.encodedSize() + processed.encodedSize() + holes.encodedSize();
    ByteBuffer out = ByteBuffer.allocate(2 * Long.BYTES + size + Integer.BYTES);
    out.putLong(latestReading).putLong(reached);
    committed.write(out);
    processed.write(out);
    holes.write(out);
    return out.putInt(checksum(out.array())).array();
  }

  /** Bytes that cannot be read give a mark that knows nothing. */
  static Mark decode(byte[] bytes) {
    try {
      ByteBuffer in = ByteBuffer.wrap(bytes);
      Mark mark = new Mark();
      mark.latestReading = in.getLong();
      mark.reached = in.getLong();
      mark.committed.read(in);
      mark.processed.read(in);
      mark.holes.read(in);
      return in.getInt() == checksum(bytes) && !in.hasRemaining() ? mark : new Mark();
    } catch (BufferUnderflowException e) {
      return new Mark();
    }
  }

  private static int checksum(byte[] bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, bytes.length - Integer.BYTES);
    return (int) crc.getValue();
  }
}
