package io.kafkadedup.internal.locate.id;

/** Encodes one code point as UTF-8, a byte at a time. A surrogate becomes U+FFFD. */
public final class Utf8Encoder {
  private int codePoint;
  private int remainingBytes;

  /** Starts on a code point, and returns its first byte. */
  public int firstByte(int next) {
    if (next < 0x80) {
      return next;
    }
    codePoint = Utf8Check.isSurrogate(next) ? Utf8Check.REPLACEMENT : next;
    remainingBytes = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
    return ((0xFF80 >> remainingBytes) & 0xFF) | (codePoint >> (6 * remainingBytes));
  }

  /** Gives up the rest of the code point. */
  void reset() {
    remainingBytes = 0;
  }

  public boolean hasMore() {
    return remainingBytes > 0;
  }

  public int nextByte() {
    remainingBytes--;
    return 0x80 | ((codePoint >> (6 * remainingBytes)) & 0x3F);
  }
}
