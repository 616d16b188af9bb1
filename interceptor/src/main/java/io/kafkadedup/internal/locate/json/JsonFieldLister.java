package io.kafkadedup.internal.locate.json;

import com.fasterxml.jackson.core.JsonToken;
import io.kafkadedup.internal.locate.id.FieldVisitor;
import io.kafkadedup.internal.locate.id.IgnoredPathTree;
import io.kafkadedup.internal.locate.id.PathSegment;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Leads a {@link FieldVisitor} through a JSON document, and through the JSON that is embedded in
 * its strings. Not thread-safe.
 */
public final class JsonFieldLister {
  private final JsonParserFactory parsers = new JsonParserFactory();

  /**
   * Visits the fields of a value that {@link JsonFinder#isTextOrBytes is text or bytes}. Returns
   * false unless it is one whole document, and the caller should then visit it as a scalar. The
   * fields before an error are visited all the same: a unique.key can find them.
   */
  public boolean visit(Object value, IgnoredPathTree ignored, FieldVisitor visitor)
      throws ReflectiveOperationException {
    return visitDocument(JsonSource.of(value), ignored, visitor);
  }

  private boolean visitDocument(
      @Nullable JsonSource source, IgnoredPathTree ignored, FieldVisitor visitor)
      throws ReflectiveOperationException {
    if (source == null) {
      return false;
    }
    try (JsonReader reader = new JsonReader(source, parsers)) {
      JsonToken token = reader.next();
      if (token == JsonToken.VALUE_STRING) {
        return visitDocument(reader.embedded(), ignored, visitor);
      }
      visitValue(reader, token, ignored, visitor);
      return reader.isAtEnd();
    } catch (IOException | IllegalStateException e) {
      parsers.resetSymbolTable();
      return false;
    }
  }

  private void visitValue(
      JsonReader reader, JsonToken token, IgnoredPathTree ignored, FieldVisitor visitor)
      throws IOException, ReflectiveOperationException {
    if (token == JsonToken.START_OBJECT) {
      for (String name; (name = reader.nextName()) != null; ) {
        visitChild(
            reader, PathSegment.named(name), reader.next(), ignored.forMember(name), visitor);
      }
    } else if (token == JsonToken.START_ARRAY) {
      int index = 0;
      for (JsonToken element; (element = reader.next()) != JsonToken.END_ARRAY; index++) {
        visitChild(reader, PathSegment.at(index), element, ignored.forElement(index), visitor);
      }
    } else if (token != JsonToken.VALUE_STRING
        || !visitDocument(reader.embedded(), ignored, visitor)) {
      visitor.onScalar(digest -> reader.digestScalar(token, digest));
    }
  }

  private void visitChild(
      JsonReader reader,
      PathSegment segment,
      JsonToken token,
      IgnoredPathTree ignored,
      FieldVisitor visitor)
      throws IOException, ReflectiveOperationException {
    if (ignored == IgnoredPathTree.ALL || !visitor.enter(segment)) {
      reader.skip(token);
      return;
    }
    try {
      visitValue(reader, token, ignored, visitor);
    } finally {
      visitor.leave();
    }
  }
}
