package io.kafkadedup.connect;

import com.dynatrace.hash4j.hashing.HashStream64;
import com.dynatrace.hash4j.hashing.Hashing;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A source partition and offset as numbers, a stored format: see docs/stored-format.md. Two
 * positions that share a number cost a missed duplicate, while one with two numbers could lose a
 * record. So a value counts as the text that is left of it after Connect has stored it as JSON.
 */
final class SourceOffsetHasher {
  private SourceOffsetHasher() {}

  static int partition(@Nullable Map<String, ?> sourcePartition) {
    return (int) (hash(sourcePartition) >>> 33);
  }

  static long offset(@Nullable Map<String, ?> sourceOffset) {
    return hash(sourceOffset) >>> 2;
  }

  static boolean isOffset(@Nullable Map<String, ?> sourceOffset) {
    return sourceOffset != null && sourceOffset.values().stream().anyMatch(Objects::nonNull);
  }

  private static long hash(@Nullable Map<String, ?> position) {
    Map<String, String> sorted = new TreeMap<>();
    if (position != null) {
      position.forEach(
          (name, value) -> {
            if (value != null) {
              sorted.put(name, text(value));
            }
          });
    }
    HashStream64 stream = Hashing.xxh3_64().hashStream();
    sorted.forEach(
        (name, text) ->
            stream.putInt(name.length()).putChars(name).putInt(text.length()).putChars(text));
    return stream.getAsLong();
  }

  private static String text(Object value) {
    if (value instanceof byte[]) {
      return Base64.getEncoder().encodeToString((byte[]) value);
    } else if (value instanceof ByteBuffer) {
      return text(HeaderValueEncoder.remaining((ByteBuffer) value));
    } else if ((value instanceof Float || value instanceof Double)
        && Double.isFinite(((Number) value).doubleValue())) {
      return new BigDecimal(value.toString()).stripTrailingZeros().toPlainString();
    }
    return value.toString();
  }
}
