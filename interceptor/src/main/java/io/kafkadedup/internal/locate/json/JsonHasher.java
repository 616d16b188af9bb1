package io.kafkadedup.internal.locate.json;

import com.fasterxml.jackson.core.JsonToken;
import io.kafkadedup.internal.locate.id.ByteBufferCursor;
import io.kafkadedup.internal.locate.id.CollectionHasher;
import io.kafkadedup.internal.locate.id.IgnoredPathTree;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.NumberNormalizer;
import io.kafkadedup.internal.locate.id.Utf8Check;
import io.kafkadedup.internal.locate.id.ValueDigest;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Digests JSON objects and arrays in one pass, so that white space, escapes and the order of an
 * object's members do not count. It serves {@code record:content}, which digests a whole document
 * without its {@code ignore.fields}, and paths that lead to an object or array. Not thread-safe.
 */
public final class JsonHasher {
  private final JsonParserFactory parsers = new JsonParserFactory();
  private final byte[] buffer = new byte[512];
  private final ValueDigest digest;

  /** Set only for {@code record:content}. Without it, numbers and booleans count as their text. */
  private final @Nullable NumberNormalizer numberNormalizer;

  public JsonHasher(ValueDigest digest, @Nullable NumberNormalizer numberNormalizer) {
    this.digest = digest;
    this.numberNormalizer = numberNormalizer;
  }

  /**
   * Digests a whole document, in a value that {@link JsonFinder#isTextOrBytes is text or bytes}. It
   * must be exactly one object or array, or a JSON string that contains one. Anything after that
   * gives {@code MALFORMED}: records that differ only there would otherwise be taken for
   * duplicates.
   */
  public LookupStatus of(Object value, IgnoredPathTree ignored) {
    try {
      LookupStatus status = document(JsonSource.of(value), ignored);
      String guid = status.hasDigest() ? RegistryFraming.guidOf(value) : null;
      if (guid != null) {
        // The byte 1 and a UUID may also be an application's own envelope with the event's id. Let
        // it count, or different events with equal bodies would merge.
        digest.addType(guid);
      }
      return status == LookupStatus.NOT_JSON ? JsonFinder.notJsonStatus(value) : status;
    } catch (JsonReader.TooDeepException e) {
      return LookupStatus.TOO_DEEP;
    } catch (IOException | IllegalStateException e) {
      parsers.resetSymbolTable();
      return LookupStatus.MALFORMED;
    }
  }

  /** Digests the object or array that {@code token} starts, as an id that a path has led to. */
  LookupStatus ofCollection(JsonReader reader, JsonToken token) throws IOException {
    long start = reader.offset();
    LookupStatus status = value(reader, token, IgnoredPathTree.NOTHING);
    // The parser decoded the field names, and it accepts overlong UTF-8, so different bytes may
    // have become the same name. Such an id could match another by accident, so it is refused.
    return status.hasDigest() && !reader.isUtf8Since(start) ? LookupStatus.LOSSY : status;
  }

  private LookupStatus document(@Nullable JsonSource source, IgnoredPathTree ignored)
      throws IOException {
    if (source == null) {
      return LookupStatus.NOT_JSON;
    }
    try (JsonReader reader = new JsonReader(source, parsers)) {
      JsonToken token = reader.next();
      LookupStatus status =
          token == JsonToken.VALUE_STRING
              ? document(reader.embedded(), ignored)
              : value(reader, token, ignored);
      if (!status.hasDigest()) {
        return status;
      } else if (!reader.isAtEnd()) {
        return LookupStatus.MALFORMED;
      }
      // As in ofCollection, refuse field names that the parser decoded from invalid UTF-8.
      return source instanceof TextSource || Utf8Check.isValidUtf8(source.cursor(), buffer)
          ? status
          : LookupStatus.LOSSY;
    }
  }

  private LookupStatus value(JsonReader reader, JsonToken token, IgnoredPathTree ignored)
      throws IOException {
    switch (token) {
      case START_OBJECT:
        return object(reader, ignored);
      case START_ARRAY:
        return array(reader, ignored);
      case VALUE_STRING:
        return ignored == IgnoredPathTree.NOTHING
            ? reader.digestScalar(token, digest)
            : embeddedDocument(reader.unescaped(), ignored);
      case VALUE_NULL:
        return digest.ofNull();
      default:
        return numberNormalizer == null
            ? reader.digestScalar(token, digest)
            : numberNormalizer.of(reader.literal());
    }
  }

  /**
   * Digests a string that an ignored path leads into, as {@code body.sentAt} leads into {@code
   * body}. If the string contains a JSON document, it counts as that document without the ignored
   * fields. Otherwise it counts as text.
   */
  private LookupStatus embeddedDocument(byte[] string, IgnoredPathTree ignored) {
    LookupStatus status = of(string, ignored);
    return status.hasDigest()
        ? status
        : digest.ofUtf8(new ByteBufferCursor(ByteBuffer.wrap(string)));
  }

  private LookupStatus array(JsonReader reader, IgnoredPathTree ignored) throws IOException {
    CollectionHasher list = CollectionHasher.list(digest);
    int index = 0;
    for (JsonToken token; (token = reader.next()) != JsonToken.END_ARRAY; ) {
      IgnoredPathTree inside = ignored.forElement(index++);
      if (inside == IgnoredPathTree.ALL) {
        reader.skip(token);
        continue;
      }
      LookupStatus element = value(reader, token, inside);
      if (!element.hasDigest()) {
        return element;
      }
      list.add(element);
    }
    return list.finish();
  }

  private LookupStatus object(JsonReader reader, IgnoredPathTree ignored) throws IOException {
    CollectionHasher map = CollectionHasher.map(digest);
    for (String name; (name = reader.nextName()) != null; ) {
      IgnoredPathTree inside = ignored.forMember(name);
      if (inside == IgnoredPathTree.ALL) {
        reader.skip(reader.next());
        continue;
      } else if (!digest.ofText(name).hasDigest()) {
        return LookupStatus.LOSSY;
      }
      map.addName();
      LookupStatus member = value(reader, reader.next(), inside);
      if (!member.hasDigest()) {
        return member;
      }
      map.add(member);
    }
    return map.finish();
  }
}
