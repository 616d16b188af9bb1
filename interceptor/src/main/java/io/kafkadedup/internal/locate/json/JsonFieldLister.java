package io.kafkadedup.internal.locate.json;

import com.fasterxml.jackson.core.JsonToken;
import io.kafkadedup.internal.locate.id.FieldPaths;
import io.kafkadedup.internal.locate.id.PathSegment;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Lists the paths to the scalar fields of a JSON document, including those of JSON embedded in its
 * strings. Not thread-safe.
 */
public final class JsonFieldLister {
  private final JsonParserFactory parsers = new JsonParserFactory();

  /**
   * Adds the fields of a value that {@link JsonFinder#isTextOrBytes is text or bytes}. If it has no
   * JSON fields, the value itself is added as a scalar.
   */
  public void add(Object value, FieldPaths paths) {
    add(JsonSource.of(value), paths);
  }

  private void add(@Nullable JsonSource source, FieldPaths paths) {
    int before = paths.leaves().size();
    if (source != null) {
      try (JsonReader reader = new JsonReader(source, parsers)) {
        visit(reader, reader.next(), paths);
      } catch (IOException | IllegalStateException e) {
        // Keep the fields that came before the error: a unique.key can still find them.
        parsers.resetSymbolTable();
      }
    }
    if (paths.leaves().size() == before) {
      paths.addLeaf();
    }
  }

  private void visit(JsonReader reader, JsonToken token, FieldPaths paths) throws IOException {
    if (token == JsonToken.START_OBJECT) {
      for (String name; (name = reader.nextName()) != null; ) {
        visit(reader, PathSegment.named(name), reader.next(), paths);
      }
    } else if (token == JsonToken.START_ARRAY) {
      int index = 0;
      for (JsonToken element; (element = reader.next()) != JsonToken.END_ARRAY; ) {
        visit(reader, PathSegment.at(index++), element, paths);
      }
    } else {
      add(token == JsonToken.VALUE_STRING ? reader.embedded() : null, paths);
    }
  }

  private void visit(JsonReader reader, PathSegment segment, JsonToken token, FieldPaths paths)
      throws IOException {
    if (!paths.enter(segment)) {
      reader.skip(token);
      return;
    }
    try {
      visit(reader, token, paths);
    } finally {
      paths.leave();
    }
  }
}
