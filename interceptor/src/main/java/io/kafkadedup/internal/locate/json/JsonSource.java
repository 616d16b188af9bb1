package io.kafkadedup.internal.locate.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import io.kafkadedup.internal.locate.id.ByteCursor;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.ValueDigest;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A JSON document as it lies in a record. Offsets count its own bytes or chars from its start. */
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

  /** No less than the number of bytes or chars in the document. */
  abstract int size();

  FastJsonScanner scanner() {
    return new FastJsonScanner(this);
  }

  /**
   * The first so many bytes or chars, a byte for each. A longer copy starts with the same bytes.
   * What is not ASCII may become a question mark.
   */
  byte[] copy(int count) {
    byte[] start = new byte[count];
    cursor().read(start, 0, count);
    return start;
  }

  /** Digests the string whose content starts here, if all of it is plain; else returns null. */
  @Nullable LookupStatus digestPlainString(int offset, ValueDigest digest) {
    return null;
  }

  /** Inside how many strings the document lies. */
  int embeddingDepth() {
    return 0;
  }

  static boolean isSpace(int c) {
    return c == ' ' || c == '\n' || c == '\r' || c == '\t';
  }

  /** A string counts, because it may hold a document that was serialized twice. */
  static boolean startsDocument(int c) {
    return c == '{' || c == '[' || c == '"';
  }

  /** Whether this stands for itself in a string, and is the same in every encoding and copy. */
  static boolean isPlain(int c) {
    return c >= ' ' && c < 0x80 && c != '"' && c != '\\' && c != '?';
  }
}
