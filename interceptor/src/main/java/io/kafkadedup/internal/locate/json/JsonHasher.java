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

/** Digests whole documents for {@code record:content}, in one pass. For one thread at a time. */
public final class JsonHasher {
  private final JsonParserFactory parsers = new JsonParserFactory();
  private final byte[] buffer = new byte[512];
  private final ValueDigest digest;
  private final NumberNormalizer literals;

  public JsonHasher(ValueDigest digest, NumberNormalizer literals) {
    this.digest = digest;
    this.literals = literals;
  }

  /** Takes what {@link JsonFinder#reads}. It has to hold one object or array, and no more. */
  public LookupStatus of(Object value, IgnoredPathTree omitted) {
    try {
      LookupStatus finding = document(JsonSource.of(value), omitted);
      return finding == LookupStatus.NOT_JSON ? JsonFinder.notJson(value) : finding;
    } catch (JsonReader.TooDeepException e) {
      return LookupStatus.TOO_DEEP;
    } catch (IOException | IllegalStateException e) {
      parsers.forgetNames();
      return LookupStatus.MALFORMED;
    }
  }

  private LookupStatus document(@Nullable JsonSource source, IgnoredPathTree omitted)
      throws IOException {
    if (source == null) {
      return LookupStatus.NOT_JSON;
    }
    try (JsonReader reader = new JsonReader(source, parsers)) {
      JsonToken token = reader.next();
      LookupStatus finding =
          token == JsonToken.VALUE_STRING
              ? document(reader.embedded(), omitted)
              : value(reader, token, omitted);
      if (!finding.isContent()) {
        return finding;
      } else if (!reader.isAtEnd()) {
        return LookupStatus.MALFORMED;
      }
      // Names were decoded by the parser, which lets overlong UTF-8 through.
      return source instanceof TextSource || Utf8Check.passes(source.cursor(), buffer)
          ? finding
          : LookupStatus.LOSSY;
    }
  }

  private LookupStatus value(JsonReader reader, JsonToken token, IgnoredPathTree omitted)
      throws IOException {
    switch (token) {
      case START_OBJECT:
        return object(reader, omitted);
      case START_ARRAY:
        return array(reader, omitted);
      case VALUE_STRING:
        return omitted == IgnoredPathTree.NOTHING
            ? reader.digest(token, digest)
            : entered(reader.unescaped(), omitted);
      case VALUE_NULL:
        return digest.ofNull();
      default:
        return literals.of(reader.literal());
    }
  }

  /** A string that an ignored path leads into counts as the document in it, if it holds one. */
  private LookupStatus entered(byte[] string, IgnoredPathTree omitted) {
    LookupStatus finding = of(string, omitted);
    return finding.isContent()
        ? finding
        : digest.ofUtf8(new ByteBufferCursor(ByteBuffer.wrap(string)));
  }

  private LookupStatus array(JsonReader reader, IgnoredPathTree omitted) throws IOException {
    CollectionHasher list = CollectionHasher.list(digest);
    int index = 0;
    for (JsonToken token; (token = reader.next()) != JsonToken.END_ARRAY; ) {
      IgnoredPathTree inside = omitted.inElement(index++);
      if (inside == IgnoredPathTree.ALL) {
        reader.skip(token);
        continue;
      }
      LookupStatus element = value(reader, token, inside);
      if (!element.isContent()) {
        return element;
      }
      list.add(element);
    }
    return list.end();
  }

  private LookupStatus object(JsonReader reader, IgnoredPathTree omitted) throws IOException {
    CollectionHasher map = CollectionHasher.map(digest);
    for (String name; (name = reader.nextName()) != null; ) {
      IgnoredPathTree inside = omitted.inMember(name);
      if (inside == IgnoredPathTree.ALL) {
        reader.skip(reader.next());
        continue;
      } else if (!digest.ofText(name).isContent()) {
        return LookupStatus.LOSSY;
      }
      map.name();
      LookupStatus member = value(reader, reader.next(), inside);
      if (!member.isContent()) {
        return member;
      }
      map.add(member);
    }
    return map.end();
  }
}
