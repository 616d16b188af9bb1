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
 * Hashes Connect's source partition and offset, which are maps, into numbers: see
 * docs/stored-format.md. If two positions get one number, a duplicate is missed. If one position
 * got two numbers, its retry would be dropped as a copy, and the record lost. So each value is
 * hashed as the text that remains of it after Connect has stored it as JSON.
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
