package io.kafkadedup.internal.locate.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import io.kafkadedup.internal.locate.id.ByteCursor;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A JSON document inside a string of another, such as the body in <code>{"body":"{\"id\":7}"}
 * </code>. It is unescaped as it is read.
 */
final class EmbeddedSource extends JsonSource {
  private static final int MAX_EMBEDDING_DEPTH = 8;

  private final JsonSource outer;

  /** Where the string's content starts in {@link #outer}. */
  private final long offset;

  /** How many unescaped bytes of byte-order mark and white space precede the document. */
  private final long skipped;

  private EmbeddedSource(JsonSource outer, long offset, long skipped) {
    this.outer = outer;
    this.offset = offset;
    this.skipped = skipped;
  }

  /** The document in {@code string}, whose content starts at {@code offset}, or null. */
  static @Nullable JsonSource of(JsonSource outer, long offset, JsonString string) {
    int first = string.read();
    if (first == 0xEF && string.read() == 0xBB && string.read() == 0xBF) {
      first = string.read();
    }
    while (isSpace(first)) {
      first = string.read();
    }
    return startsDocument(first) && outer.embeddingDepth() < MAX_EMBEDDING_DEPTH
        ? new EmbeddedSource(outer, offset, string.position() - 1)
        : null;
  }

  @Override
  JsonParser parser(JsonFactory factory) throws IOException {
    return factory.createParser(cursor());
  }

  @Override
  ByteCursor cursor() {
    ByteCursor escaped = outer.cursor();
    escaped.seek(offset);
    JsonString string = new JsonString(escaped);
    string.seek(skipped);
    string.resetPosition();
    return string;
  }

  @Override
  int size() {
    // The length is unknown until the string has been unescaped. JsonParserFactory, which adds up
    // the sizes, has already counted these bytes with the outer document.
    return 0;
  }

  @Override
  int embeddingDepth() {
    return outer.embeddingDepth() + 1;
  }
}
