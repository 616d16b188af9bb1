package io.kafkadedup.internal;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;

/** Reads text from users' files, and escapes users' text for a log. */
public final class UserText {
  private UserText() {}

  /** Reads UTF-8 or UTF-16, less byte-order marks. What is neither becomes U+FFFD. */
  public static String decode(byte[] file) {
    int first = file.length < 2 ? 0x2020 : ByteBuffer.wrap(file).getChar();
    Charset charset = UTF_8;
    if (first == 0xFEFF || first >> 8 == 0) {
      charset = UTF_16BE;
    } else if (first == 0xFFFE || (first & 0xFF) == 0) {
      charset = UTF_16LE;
    }
    return new String(file, charset).replace("\uFEFF", "");
  }

  /** Fits text for one line of a log: control characters and line separators become escapes. */
  public static String printable(String text) {
    StringBuilder out = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      int type = Character.getType(c);
      if (type == Character.CONTROL
          || type == Character.FORMAT
          || type == Character.LINE_SEPARATOR
          || type == Character.PARAGRAPH_SEPARATOR) {
        out.append(String.format("\\u%04x", (int) c));
      } else {
        out.append(c);
      }
    }
    return out.toString();
  }
}
