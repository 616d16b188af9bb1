package io.kafkadedup.internal.locate.id;

import java.io.InputStream;

/** Reads bytes from a place in a value, without copying or changing the value. */
public abstract class ByteCursor extends InputStream {

  /** Where the next read starts, in the value's own units. */
  public abstract long position();

  /** Moves forwards. */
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
