package io.kafkadedup.internal.locate.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Measures the prefix that a schema registry's serializer puts before a JSON document. Confluent's
 * is a zero byte and an int, or the byte 1 and a UUID. Apicurio's may be a zero byte and a long,
 * and AWS Glue's is the bytes 3 and 0 and a UUID.
 */
final class RegistryFraming {
  private static final int CONFLUENT_LENGTH = 5;
  private static final int CONFLUENT_GUID_LENGTH = 17;
  private static final int APICURIO_LENGTH = 9;
  private static final int GLUE_LENGTH = 18;
  private static final char REPLACEMENT = 0xFFFD;
  private static final Pattern OBJECT_START = Pattern.compile("\\{\\s*+\"[\\w$@]");
  private static final Pattern ARRAY_START = Pattern.compile("\\[\\s*+\\{?\\s*+\"[\\w$@]");

  private RegistryFraming() {}

  /** The length of the prefix. {@code at} gives the value's bytes by index, and -1 past its end. */
  static int lengthInBytes(IntUnaryOperator at) {
    if (at.applyAsInt(0) == 1) {
      return CONFLUENT_GUID_LENGTH;
    } else if (at.applyAsInt(0) != 0) {
      return at.applyAsInt(0) == 3 && at.applyAsInt(1) == 0 ? GLUE_LENGTH : 0;
    }
    // Both remaining formats start with a zero byte. Confluent's schema ids start at 1, so its int
    // is never 0. Apicurio's ids count up, so its long starts with zero bytes.
    for (int i = 1; i <= CONFLUENT_LENGTH; i++) {
      if (at.applyAsInt(i) != 0) {
        return CONFLUENT_LENGTH;
      }
    }
    return APICURIO_LENGTH;
  }

  /** The prefix of text or bytes, as text, if it is the byte 1 and a UUID. Otherwise null. */
  static @Nullable String guidOf(Object value) {
    if (value instanceof CharSequence) {
      CharSequence text = (CharSequence) value;
      return text.charAt(0) == 1 ? text.subSequence(0, lengthInChars(text)).toString() : null;
    }
    ByteBuffer bytes =
        value instanceof byte[] ? ByteBuffer.wrap((byte[]) value) : (ByteBuffer) value;
    return bytes.get(bytes.position()) == 1
        ? ISO_8859_1.decode(bytes.slice().limit(CONFLUENT_GUID_LENGTH)).toString()
        : null;
  }

  /**
   * The length of the prefix in a value that was deserialized as text. The deserializer decoded the
   * prefix as UTF-8, so it may have fewer chars than it had bytes.
   */
  static int lengthInChars(CharSequence text) {
    int length = lengthInBytes(i -> i < text.length() ? text.charAt(i) : -1);
    int chars = 0;
    int slack = 0;
    for (int bytes = 0; bytes < length && chars < text.length(); chars++) {
      if (bytes + slack >= length && looksLikeDocumentStart(text, chars)) {
        break;
      }
      char c = text.charAt(chars);
      // U+FFFD replaced one to three bytes. Count one, and keep the other two as slack: within the
      // slack, the prefix ends where a document seems to start.
      slack += c == REPLACEMENT ? 2 : 0;
      bytes += c < 0x80 || c == REPLACEMENT ? 1 : c < 0x800 || Character.isSurrogate(c) ? 2 : 3;
    }
    return chars;
  }

  /**
   * Whether an object, or an array if the text ends with {@code ]}, starts at this index. A quote
   * and a name's first character must follow the bracket, because a lone bracket may well be a byte
   * of the schema id.
   */
  private static boolean looksLikeDocumentStart(CharSequence text, int at) {
    int last = text.length() - 1;
    while (last > at && JsonSource.isSpace(text.charAt(last))) {
      last--;
    }
    Pattern start = text.charAt(last) == ']' ? ARRAY_START : OBJECT_START;
    return start.matcher(text).region(at, text.length()).lookingAt();
  }
}
