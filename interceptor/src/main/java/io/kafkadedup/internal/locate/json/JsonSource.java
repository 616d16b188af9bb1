package io.kafkadedup.internal.locate.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import io.kafkadedup.internal.locate.id.ByteCursor;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.ValueDigest;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A JSON document within a record's key or value, whether that is text, bytes or a string in other
 * JSON. The document starts at its first bracket or quote, after any schema registry prefix,
 * byte-order mark and white space. Offsets count bytes or chars from there.
 */
abstract class JsonSource {
  /** The document in a CharSequence, byte array or ByteBuffer, or null if none starts there. */
  static @Nullable JsonSource of(Object value) {
    if (value instanceof byte[]) {
      return BytesSource.of(ByteBuffer.wrap((byte[]) value));
    }
    return value instanceof ByteBuffer
        ? BytesSource.of((ByteBuffer) value)
        : TextSource.of((CharSequence) value);
  }

  abstract JsonParser parser(JsonFactory factory) throws IOException;

  /** A new cursor at the start, which gives UTF-8. */
  abstract ByteCursor cursor();

  /**
   * The number of bytes or chars from the document's start to the end of the value, or 0 for an
   * {@link EmbeddedSource}.
   */
  abstract int size();

  FastJsonScanner scanner() {
    return new FastJsonScanner(this);
  }

  /**
   * Copies the first {@code count} bytes or chars for {@link FastJsonScanner}, about one byte for
   * each. A longer copy starts with the same bytes. Characters outside ASCII may become {@code ?}.
   */
  byte[] copy(int count) {
    byte[] start = new byte[count];
    cursor().read(start, 0, count);
    return start;
  }

  /**
   * A fast path for the string whose content starts at {@code offset}: digests it in place if all
   * its characters are {@link #isPlain plain}. Returns null if the caller must unescape it instead.
   */
  @Nullable LookupStatus digestPlainString(int offset, ValueDigest digest) {
    return null;
  }

  /** How many JSON strings enclose this document. */
  int embeddingDepth() {
    return 0;
  }

  static boolean isSpace(int c) {
    return c == ' ' || c == '\n' || c == '\r' || c == '\t';
  }

  /**
   * Whether a document can start with this character. A quote counts, because the string may
   * contain a document that was serialized twice.
   */
  static boolean startsDocument(int c) {
    return c == '{' || c == '[' || c == '"';
  }

  /**
   * Whether a character of a JSON string can be hashed as it is: ASCII that needs no escape. {@code
   * ?} is excluded, because in a {@link #copy} it may stand for another character, and different
   * ids would get the same digest.
   */
  static boolean isPlain(int c) {
    return c >= ' ' && c < 0x80 && c != '"' && c != '\\' && c != '?';
  }
}
