package io.kafkadedup.internal.locate.json;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.kafkadedup.internal.locate.id.ByteCursor;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.id.Utf8Check;
import io.kafkadedup.internal.locate.id.ValueDigest;
import java.io.Closeable;
import java.io.IOException;
import java.nio.CharBuffer;
import org.jspecify.annotations.Nullable;

/**
 * One forward pass over a JSON document. Jackson's parser supplies the structure, names and
 * numbers. String values are read directly from the {@link JsonSource}, for the reasons that {@link
 * JsonString} gives. Nesting beyond {@link PathSegment#MAX_DEPTH} throws {@link TooDeepException}.
 */
final class JsonReader implements Closeable {
  private final JsonSource source;
  private final JsonParser parser;
  private @Nullable ByteCursor cursor;

  /**
   * For {@link #embedded}, after which the same string may still be digested. The cursors of an
   * embedded document cannot go back.
   */
  private @Nullable ByteCursor peekCursor;

  private int depth;

  JsonReader(JsonSource source, JsonParserFactory parsers) throws IOException {
    this.source = source;
    this.parser = parsers.open(source);
  }

  JsonToken next() throws IOException {
    JsonToken token = parser.nextToken();
    if (token == null) {
      throw new IOException("The document is cut short");
    } else if (token.isStructStart() && ++depth > PathSegment.MAX_DEPTH) {
      throw new TooDeepException();
    } else if (token.isStructEnd()) {
      depth--;
    }
    return token;
  }

  /** The name of an object's next member, or null at its end. */
  @Nullable String nextName() throws IOException {
    String name = parser.nextFieldName();
    if (name == null) {
      depth--;
    }
    return name;
  }

  /** Skips the value that {@code token} starts. */
  void skip(JsonToken token) throws IOException {
    if (token.isStructStart()) {
      // Not skipChildren(): before jackson-core 2.15 it has no depth limit, and takes memory for
      // each level. next() enforces our limit.
      for (int inside = depth; depth >= inside; ) {
        next();
      }
    }
  }

  /**
   * Moves to the member or element that {@code segment} selects in the value that {@code token}
   * starts. Returns its first token, or null if there is none.
   */
  @Nullable JsonToken enter(JsonToken token, PathSegment segment) throws IOException {
    String wanted = segment.name();
    if (wanted != null && token == JsonToken.START_OBJECT) {
      for (String name; (name = nextName()) != null; skip(next())) {
        if (wanted.equals(name)) {
          return next();
        }
      }
    } else if (wanted == null && token == JsonToken.START_ARRAY) {
      int index = 0;
      for (JsonToken element; (element = next()) != JsonToken.END_ARRAY; skip(element)) {
        if (index++ == segment.index()) {
          return element;
        }
      }
    }
    return null;
  }

  /** The document that the current string holds, if any. */
  @Nullable JsonSource embedded() throws IOException {
    long offset = offset();
    if (peekCursor == null) {
      peekCursor = source.cursor();
    }
    peekCursor.seek(offset - 1);
    return EmbeddedSource.of(source, offset, stringAt(peekCursor));
  }

  /** A copy of the current string, as UTF-8. */
  byte[] unescaped() throws IOException {
    JsonString string = string(offset());
    byte[] bytes = string.readAllBytes();
    if (!string.isComplete()) {
      throw new IOException("The string is malformed");
    }
    return bytes;
  }

  /** The text of the current number or boolean. It is valid only until the next token is read. */
  CharSequence literal() throws IOException {
    return CharBuffer.wrap(
        parser.getTextCharacters(), parser.getTextOffset(), parser.getTextLength());
  }

  /** Whether nothing but white space follows the value that has been read. */
  boolean isAtEnd() throws IOException {
    return parser.nextToken() == null;
  }

  /**
   * Digests the current string, number, boolean or null as an id. A number counts as the text that
   * was sent, so {@code 42} and {@code "42"} are the same id, and {@code 42.0} is another.
   */
  LookupStatus digestScalar(JsonToken token, ValueDigest digest) throws IOException {
    switch (token) {
      case VALUE_STRING:
        return text(digest);
      case VALUE_NUMBER_INT:
      case VALUE_NUMBER_FLOAT:
        return number(digest);
      case VALUE_NULL:
        return digest.ofNull();
      default:
        return digest.ofText(token.asString());
    }
  }

  /** Whether the document is valid UTF-8 from the offset {@code start} up to {@link #offset}. */
  boolean isUtf8Since(long start) {
    long end = offset();
    Utf8Check check = new Utf8Check();
    ByteCursor bytes = source.cursor();
    bytes.seek(start);
    for (int next; bytes.position() < end && (next = bytes.read()) >= 0; ) {
      check.accept(next);
    }
    return check.isValid();
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }

  private LookupStatus text(ValueDigest digest) throws IOException {
    long offset = offset();
    LookupStatus status = source.digestPlainString((int) offset, digest);
    if (status != null) {
      return status;
    }
    JsonString string = string(offset);
    status = digest.ofUtf8(string);
    return string.isComplete() ? status : LookupStatus.MALFORMED;
  }

  private LookupStatus number(ValueDigest digest) throws IOException {
    // The parser also ends a number at the end of the input. In a truncated record, 12 may be what
    // is left of 123, and would be taken for a duplicate of the real 12. So a number is an id only
    // if a delimiter follows it.
    int after = cursorAt(offset()).read();
    if (after != ',' && after != '}' && after != ']' && !JsonSource.isSpace(after)) {
      return LookupStatus.MALFORMED;
    }
    return digest.ofText(literal());
  }

  private JsonString string(long offset) throws IOException {
    return stringAt(cursorAt(offset - 1));
  }

  private static JsonString stringAt(ByteCursor escaped) throws IOException {
    if (escaped.read() != '"') {
      throw new IOException("The parser is not at the start of a string");
    }
    return new JsonString(escaped);
  }

  private ByteCursor cursorAt(long offset) {
    if (cursor == null) {
      cursor = source.cursor();
    }
    cursor.seek(offset);
    return cursor;
  }

  /**
   * How far the parser has read. At a string token that is just past the opening quote, because the
   * parser reads the content only on demand.
   */
  @SuppressWarnings("deprecation") // currentLocation() came with 2.13.
  long offset() {
    JsonLocation location = parser.getCurrentLocation();
    return Math.max(location.getByteOffset(), location.getCharOffset());
  }

  /** The document is nested past {@link PathSegment#MAX_DEPTH}. */
  static final class TooDeepException extends IOException {
    private static final long serialVersionUID = 1;
  }
}
