package io.kafkadedup.internal;

import java.nio.ByteBuffer;

/** Unsigned variable-length integers, seven bits a byte and the lowest first, as in Protobuf. */
public final class Varints {
  private Varints() {}

  public static ByteBuffer putVarint(ByteBuffer out, long number) {
    long rest = number;
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      out.put((byte) (rest | 0x80));
    }
    return out.put((byte) rest);
  }

  /** Throws {@link IllegalArgumentException} if it goes on past 64 bits. */
  public static long getVarint(ByteBuffer in) {
    long number = 0;
    byte next = -1;
    for (int shift = 0; next < 0; shift += 7) {
      if (shift >= Long.SIZE) {
        throw new IllegalArgumentException();
      }
      next = in.get();
      number |= (next & 0x7FL) << shift;
    }
    return number;
  }
}
