package io.kafkadedup.internal.locate.json;

import com.fasterxml.jackson.core.JsonToken;
import io.kafkadedup.internal.locate.id.FieldPaths;
import io.kafkadedup.internal.locate.id.PathSegment;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Lists the fields of JSON documents. For one thread at a time. */
public final class JsonFieldLister {
  private final JsonParserFactory parsers = new JsonParserFactory();

  /** Takes what {@link JsonFinder#reads}. Text or bytes that hold no JSON are a plain value. */
  public void add(Object value, FieldPaths outline) {
    add(JsonSource.of(value), outline);
  }

  private void add(@Nullable JsonSource source, FieldPaths outline) {
    int before = outline.leaves().size();
    if (source != null) {
      try (JsonReader reader = new JsonReader(source, parsers)) {
        visit(reader, reader.next(), outline);
      } catch (IOException | IllegalStateException e) {
        // The fields before the fault can still be found.
        parsers.forgetNames();
      }
    }
    if (outline.leaves().size() == before) {
      outline.leaf();
    }
  }

  private void visit(JsonReader reader, JsonToken token, FieldPaths outline) throws IOException {
    if (token == JsonToken.START_OBJECT) {
      for (String name; (name = reader.nextName()) != null; ) {
        visit(reader, PathSegment.named(name), reader.next(), outline);
      }
    } else if (token == JsonToken.START_ARRAY) {
      int index = 0;
      for (JsonToken element; (element = reader.next()) != JsonToken.END_ARRAY; ) {
        visit(reader, PathSegment.at(index++), element, outline);
      }
    } else {
      add(token == JsonToken.VALUE_STRING ? reader.embedded() : null, outline);
    }
  }

  private void visit(JsonReader reader, PathSegment step, JsonToken token, FieldPaths outline)
      throws IOException {
    if (!outline.enter(step)) {
      reader.skip(token);
      return;
    }
    try {
      visit(reader, token, outline);
    } finally {
      outline.leave();
    }
  }
}
