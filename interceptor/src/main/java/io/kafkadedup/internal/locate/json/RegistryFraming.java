package io.kafkadedup.internal.locate.json;

import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;

/**
 * What a schema registry's serializer puts before a document. Confluent's writes a zero and an int,
 * Apicurio's may write a zero and a long, and AWS Glue's writes 3, 0 and a UUID.
 */
final class RegistryFraming {
  private static final int CONFLUENT_LENGTH = 5;
  private static final int APICURIO_LENGTH = 9;
  private static final int GLUE_LENGTH = 18;
  private static final char REPLACEMENT = 0xFFFD;
  private static final Pattern OBJECT_START = Pattern.compile("\\{\\s*+\"[\\w$@]");
  private static final Pattern ARRAY_START = Pattern.compile("\\[\\s*+\\{?\\s*+\"[\\w$@]");

  private RegistryFraming() {}

  /** The length of the prefix. {@code at} gives the value's bytes by index, and -1 past its end. */
  static int lengthInBytes(IntUnaryOperator at) {
    if (at.applyAsInt(0) != 0) {
      return at.applyAsInt(0) == 3 && at.applyAsInt(1) == 0 ? GLUE_LENGTH : 0;
    }
    // Confluent's ids start at 1. In a long that counts up, the upper half is 0.
    for (int i = 1; i <= CONFLUENT_LENGTH; i++) {
      if (at.applyAsInt(i) != 0) {
        return CONFLUENT_LENGTH;
      }
    }
    return APICURIO_LENGTH;
  }

  /** The same in chars. A deserializer has read the prefix as UTF-8, so those may be fewer. */
  static int lengthInChars(CharSequence text) {
    int length = lengthInBytes(i -> i < text.length() ? text.charAt(i) : -1);
    int chars = 0;
    int slack = 0;
    for (int bytes = 0; bytes < length && chars < text.length(); chars++) {
      if (bytes + slack >= length && looksLikeDocumentStart(text, chars)) {
        break;
      }
      char c = text.charAt(chars);
      // U+FFFD stands for up to three bytes.
      slack += c == REPLACEMENT ? 2 : 0;
      bytes += c < 0x80 || c == REPLACEMENT ? 1 : c < 0x800 || Character.isSurrogate(c) ? 2 : 3;
    }
    return chars;
  }

  /** Whether the object or array that ends the text starts here, beyond reasonable chance. */
  private static boolean looksLikeDocumentStart(CharSequence text, int at) {
    int last = text.length() - 1;
    while (last > at && JsonSource.isSpace(text.charAt(last))) {
      last--;
    }
    Pattern start = text.charAt(last) == ']' ? ARRAY_START : OBJECT_START;
    return start.matcher(text).region(at, text.length()).lookingAt();
  }
}
