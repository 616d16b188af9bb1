package io.kafkadedup.internal.locate.id;

import java.nio.ByteBuffer;

/** Reads the remaining bytes of a buffer without moving the buffer's own position. */
public final class ByteBufferCursor extends ByteCursor {
  private final ByteBuffer bytes;

  public ByteBufferCursor(ByteBuffer bytes) {
    this.bytes = bytes.slice();
  }

  @Override
  public long position() {
    return bytes.position();
  }

  @Override
  public void seek(long position) {
    bytes.position((int) Math.min(position, bytes.limit()));
  }

  @Override
  public int read() {
    return bytes.hasRemaining() ? bytes.get() & 0xFF : -1;
  }

  @Override
  public int read(byte[] into, int offset, int length) {
    int count = Math.min(length, bytes.remaining());
    bytes.get(into, offset, count);
    return count == 0 && length > 0 ? -1 : count;
  }
}
