package io.kafkadedup.internal.locate.id;

/**
 * A streaming UTF-8 validator. It reports whether the bytes so far are strict UTF-8, without
 * overlong forms or surrogates, and whether they contain the replacement character U+FFFD.
 */
public final class Utf8Check {
  static final int REPLACEMENT = 0xFFFD;

  private int codePoint;
  private int minCodePoint;
  private int remainingBytes;
  private boolean malformed;
  private boolean replacement;

  static boolean isSurrogate(int codePoint) {
    return codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE;
  }

  /** Whether the rest of a cursor is strict UTF-8. It is read through {@code buffer}. */
  public static boolean isValidUtf8(ByteCursor bytes, byte[] buffer) {
    Utf8Check check = new Utf8Check();
    for (int count; (count = bytes.read(buffer, 0, buffer.length)) > 0; ) {
      check.accept(buffer, count);
    }
    return check.isValid();
  }

  void accept(byte[] bytes, int count) {
    int start = 0;
    while (remainingBytes == 0 && start < count && bytes[start] >= 0) {
      start++;
    }
    for (int i = start; i < count; i++) {
      accept(bytes[i] & 0xFF);
    }
  }

  public void accept(int unsignedByte) {
    if (remainingBytes > 0) {
      malformed |= (unsignedByte & 0xC0) != 0x80;
      codePoint = (codePoint << 6) | (unsignedByte & 0x3F);
      if (--remainingBytes == 0) {
        malformed |=
            codePoint < minCodePoint
                || codePoint > Character.MAX_CODE_POINT
                || isSurrogate(codePoint);
        replacement |= codePoint == REPLACEMENT;
      }
    } else if (unsignedByte >= 0x80) {
      malformed |= unsignedByte < 0xC0 || unsignedByte > 0xF7;
      remainingBytes = unsignedByte < 0xE0 ? 1 : unsignedByte < 0xF0 ? 2 : 3;
      minCodePoint = remainingBytes == 1 ? 0x80 : remainingBytes == 2 ? 0x800 : 0x10000;
      codePoint = unsignedByte & (0x3F >> remainingBytes);
    }
  }

  public boolean isValid() {
    return !malformed && remainingBytes == 0;
  }

  boolean sawReplacement() {
    return replacement;
  }
}
