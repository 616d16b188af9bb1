package io.kafkadedup.internal.locate.object;

import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Gives a value of a logical type the form that Avro's conversions give it, so that an id is the
 * same whether or not the application uses them.
 */
final class AvroLogicalTypes {
  private static final int UUID_BYTES = 16;

  private final Method type;
  private final Method property;
  private final Method branches;
  private final Method elementType;
  private final Method valueType;

  AvroLogicalTypes(Class<?> schema) throws NoSuchMethodException {
    type = schema.getMethod("getType");
    property = schema.getMethod("getObjectProp", String.class);
    branches = schema.getMethod("getTypes");
    elementType = schema.getMethod("getElementType");
    valueType = schema.getMethod("getValueType");
  }

  @Nullable Object convert(@Nullable Object value, Object schema)
      throws ReflectiveOperationException {
    if (value == null) {
      return null;
    }
    switch (typeOf(schema)) {
      case "UNION":
        return inUnion(value, (List<?>) branches.invoke(schema));
      case "ARRAY":
        return value instanceof List ? list((List<?>) value, elementType.invoke(schema)) : value;
      case "MAP":
        return value instanceof Map ? map((Map<?, ?>) value, valueType.invoke(schema)) : value;
      case "INT":
      case "LONG":
        return value instanceof Number ? temporal((Number) value, logicalType(schema)) : value;
      case "BYTES":
      case "FIXED":
        return binary(value, schema);
      default:
        return value;
    }
  }

  /**
   * Converts a value of a union of one type and null. In any other union the schema alone does not
   * say which branch the value belongs to, so the value is left as it is.
   */
  private @Nullable Object inUnion(Object value, List<?> union)
      throws ReflectiveOperationException {
    int nullAt = union.size() != 2 ? -1 : typeOf(union.get(0)).equals("NULL") ? 0 : 1;
    return nullAt >= 0 && typeOf(union.get(nullAt)).equals("NULL")
        ? convert(value, union.get(1 - nullAt))
        : value;
  }

  private Object list(List<?> list, Object schema) {
    return new ListView(list.size(), index -> convert(list.get(index), schema));
  }

  private Object map(Map<?, ?> map, Object schema) throws ReflectiveOperationException {
    Map<Object, @Nullable Object> changed = null;
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      Object converted = convert(entry.getValue(), schema);
      if (converted != entry.getValue()) {
        changed = changed == null ? new HashMap<>(map) : changed;
        changed.put(entry.getKey(), converted);
      }
    }
    return changed == null ? map : changed;
  }

  private static Object temporal(Number raw, String logicalType) {
    long count = raw.longValue();
    switch (logicalType) {
      case "date":
        return LocalDate.ofEpochDay(count);
      case "time-millis":
      case "time-micros":
        return LocalTime.ofNanoOfDay(Duration.of(count, unit(logicalType)).toNanos());
      case "timestamp-millis":
      case "timestamp-micros":
      case "timestamp-nanos":
        return Instant.EPOCH.plus(count, unit(logicalType));
      case "local-timestamp-millis":
      case "local-timestamp-micros":
      case "local-timestamp-nanos":
        return LocalDate.EPOCH.atStartOfDay().plus(count, unit(logicalType));
      default:
        return raw;
    }
  }

  private static ChronoUnit unit(String logicalType) {
    return logicalType.endsWith("millis")
        ? ChronoUnit.MILLIS
        : logicalType.endsWith("micros") ? ChronoUnit.MICROS : ChronoUnit.NANOS;
  }

  private Object binary(Object value, Object schema) throws ReflectiveOperationException {
    String logicalType = logicalType(schema);
    boolean decimal = logicalType.equals("decimal");
    byte[] bytes = decimal || logicalType.equals("uuid") ? bytesOf(value) : new byte[0];
    if (decimal && bytes.length > 0) {
      Object scale = property.invoke(schema, "scale");
      return new BigDecimal(new BigInteger(bytes), scale instanceof Integer ? (int) scale : 0);
    } else if (bytes.length == UUID_BYTES) {
      ByteBuffer halves = ByteBuffer.wrap(bytes);
      return new UUID(halves.getLong(), halves.getLong());
    }
    return value;
  }

  /**
   * The bytes of a decimal or UUID. Empty if Avro has already converted the value, or if it is
   * implausibly long.
   */
  private static byte[] bytesOf(Object value) throws ReflectiveOperationException {
    Object unwrapped = TypeAdapterRegistry.unwrap(value);
    Object buffer = unwrapped instanceof byte[] ? ByteBuffer.wrap((byte[]) unwrapped) : unwrapped;
    if (!(buffer instanceof ByteBuffer) || ((ByteBuffer) buffer).remaining() > 1024) {
      return new byte[0];
    }
    byte[] bytes = new byte[((ByteBuffer) buffer).remaining()];
    ((ByteBuffer) buffer).duplicate().get(bytes);
    return bytes;
  }

  private String typeOf(Object schema) throws ReflectiveOperationException {
    return ((Enum<?>) type.invoke(schema)).name();
  }

  private String logicalType(Object schema) throws ReflectiveOperationException {
    return Objects.toString(property.invoke(schema, "logicalType"), "");
  }
}
