package io.kafkadedup.internal.locate.id;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * Recognizes what producers write where they have no id: blank text, {@code null} and {@code
 * undefined} in any letter case, and the nil UUID. Every id passes through here, so nearly all are
 * cleared by their first byte.
 */
final class PlaceholderText {
  private static final int UUID_BYTES = 16;
  private static final int UUID_DIGITS = 32;
  private static final int UUID_CHARS = 36;

  private PlaceholderText() {}

  /** The range must not be empty. */
  static boolean matches(byte[] bytes, int offset, int length) {
    switch (bytes[offset]) {
      case 'n':
      case 'N':
        return isWord("null", bytes, offset, length);
      case 'u':
      case 'U':
        return isWord("undefined", bytes, offset, length);
      case '0':
        return (length == UUID_DIGITS || length == UUID_CHARS)
            && hasOnly('0', '-', bytes, offset, length);
      case 0:
        return length == UUID_BYTES && hasOnly(0, 0, bytes, offset, length);
      default:
        return bytes[offset] <= ' ' && isBlank(bytes, offset, length);
    }
  }

  /** Whether UTF-8 has nothing but white space, no-break spaces included. */
  static boolean isBlank(byte[] bytes, int offset, int length) {
    for (int i = offset; i < offset + length; i++) {
      if (bytes[i] >= 0 && !Character.isWhitespace(bytes[i])) {
        return false;
      }
    }
    return new String(bytes, offset, length, UTF_8)
        .chars()
        .allMatch(c -> Character.isWhitespace(c) || Character.isSpaceChar(c));
  }

  private static boolean isWord(String lowerCase, byte[] bytes, int offset, int length) {
    boolean same = length == lowerCase.length();
    for (int i = 0; same && i < length; i++) {
      same = (bytes[offset + i] | 0x20) == lowerCase.charAt(i);
    }
    return same;
  }

  private static boolean hasOnly(int one, int other, byte[] bytes, int offset, int length) {
    for (int i = offset; i < offset + length; i++) {
      if (bytes[i] != one && bytes[i] != other) {
        return false;
      }
    }
    return true;
  }
}
