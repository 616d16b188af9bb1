package io.kafkadedup.internal.locate.id;

import java.io.InputStream;

/**
 * A seekable stream over the bytes of a key or value, which it neither copies nor changes. It lets
 * a large value be hashed or parsed through a small buffer.
 */
public abstract class ByteCursor extends InputStream {

  /** Where the next read starts: in chars for a {@link TextCursor}, and otherwise in bytes. */
  public abstract long position();

  /** Moves forwards to a {@link #position}, or to the end if that comes first. */
  public abstract void seek(long position);

  @Override
  public abstract int read();

  /** Fills as much of the range as there are bytes for. */
  @Override
  public int read(byte[] into, int offset, int length) {
    int count = 0;
    for (int next; count < length && (next = read()) >= 0; count++) {
      into[offset + count] = (byte) next;
    }
    return count == 0 && length > 0 ? -1 : count;
  }
}
