package io.kafkadedup.internal.locate.id;

/** Gives out the UTF-8 of a code point, a byte at a time. A surrogate becomes U+FFFD. */
public final class Utf8Encoder {
  private int codePoint;
  private int left;

  /** Starts on a code point, and returns its first byte. */
  public int first(int next) {
    if (next < 0x80) {
      return next;
    }
    codePoint = Utf8Check.isSurrogate(next) ? Utf8Check.REPLACEMENT : next;
    left = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
    return ((0xFF80 >> left) & 0xFF) | (codePoint >> (6 * left));
  }

  public boolean hasMore() {
    return left > 0;
  }

  public int more() {
    left--;
    return 0x80 | ((codePoint >> (6 * left)) & 0x3F);
  }
}
