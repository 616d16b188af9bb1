package io.kafkadedup.internal.locate.json;

import com.fasterxml.jackson.core.JsonToken;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.id.ValueDigest;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Follows a path such as {@code order.id} in JSON text or bytes, and digests the value that it
 * leads to. Reading stops at that value, so the rest of the document is neither parsed nor
 * validated, except by a recursive search. Not thread-safe.
 */
public final class JsonFinder {
  private final JsonParserFactory parsers = new JsonParserFactory();
  private final ValueDigest digest;

  /** Created on first use, because few ids are objects or arrays. */
  private @Nullable JsonHasher hasher;

  public JsonFinder(ValueDigest digest) {
    this.digest = digest;
  }

  /** Whether {@code value} is of a type that can hold JSON. */
  public static boolean isTextOrBytes(Object value) {
    return value instanceof byte[]
        || value instanceof String
        || value instanceof ByteBuffer
        || value instanceof CharSequence;
  }

  /**
   * Follows {@code path} from the segment at index {@code from}. If {@code from} is above 0, {@code
   * value} is a field of a deserialized object, to which the earlier segments led. Such a field
   * need not be JSON, so there other text gives {@code ABSENT} and not {@code NOT_JSON}.
   *
   * @param recursive whether to search at any depth if the path is absent at the top level
   */
  public LookupStatus find(Object value, PathSegment[] path, int from, boolean recursive) {
    JsonSource source = JsonSource.of(value);
    if (source == null) {
      return from > 0 ? LookupStatus.ABSENT : notJsonStatus(value);
    }
    try {
      LookupStatus scanned = source.scanner().find(path, from, digest);
      LookupStatus status = scanned != null ? scanned : follow(source, path, from);
      if (status != LookupStatus.ABSENT || !recursive) {
        return status == LookupStatus.NOT_JSON ? notJsonStatus(value) : status;
      }
      PathSegment[] fullPath = search(source, path);
      return fullPath == null ? LookupStatus.ABSENT : follow(source, fullPath, 0);
    } catch (JsonReader.TooDeepException e) {
      return LookupStatus.TOO_DEEP;
    } catch (IOException | IllegalStateException e) {
      // Before 2.15, jackson-core throws IllegalStateException if too many field names collide in
      // its symbol table.
      parsers.resetSymbolTable();
      return LookupStatus.MALFORMED;
    }
  }

  /**
   * Follows the path with the parser. Where the path continues into a string, that string is read
   * as an embedded document.
   */
  LookupStatus follow(JsonSource source, PathSegment[] path, int from) throws IOException {
    try (JsonReader reader = new JsonReader(source, parsers)) {
      JsonToken token = reader.next();
      for (int i = from; i < path.length; i++) {
        if (token == JsonToken.VALUE_STRING) {
          JsonSource embedded = reader.embedded();
          if (embedded == null) {
            return i == 0 ? LookupStatus.NOT_JSON : LookupStatus.ABSENT;
          }
          return follow(embedded, path, i);
        }
        token = reader.enter(token, path[i]);
        if (token == null) {
          return LookupStatus.ABSENT;
        }
      }
      return token.isStructStart()
          ? hasher().ofCollection(reader, token)
          : reader.digestScalar(token, digest);
    }
  }

  private JsonHasher hasher() {
    if (hasher == null) {
      hasher = new JsonHasher(digest, null);
    }
    return hasher;
  }

  private PathSegment @Nullable [] search(JsonSource source, PathSegment[] path)
      throws IOException {
    try (JsonReader reader = new JsonReader(source, parsers)) {
      JsonToken token = reader.next();
      if (token != JsonToken.VALUE_STRING) {
        return new JsonSearch(this, reader, path).visit(token);
      }
      JsonSource embedded = reader.embedded();
      return embedded == null ? null : search(embedded, path);
    }
  }

  /**
   * Chooses the reason to report for a value that is not JSON. Text that starts with a control
   * character is probably binary data, such as Avro, that was read with a {@code
   * StringDeserializer}.
   */
  static LookupStatus notJsonStatus(Object value) {
    if (!(value instanceof CharSequence)) {
      return LookupStatus.BINARY;
    }
    CharSequence text = (CharSequence) value;
    boolean binary = text.length() > 0 && text.charAt(0) < ' ';
    return binary ? LookupStatus.BINARY : LookupStatus.NOT_JSON;
  }
}
