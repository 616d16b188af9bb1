package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.object.PossibleDefault.DefaultKind;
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
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Adds to an Avro value what only its schema knows. A value of a logical type gets the form that
 * Avro's conversions give it, so that an id is the same whether or not the application uses them.
 * An enum's default symbol and an ambiguous branch of a union are marked.
 */
final class AvroValues {
  private static final int UUID_BYTES = 16;

  /** Types whose values can have equal digests. */
  private static final Set<String> WITH_MEMBERS = Set.of("RECORD", "MAP");

  private static final Set<String> WITH_TEXT = Set.of("ENUM", "FIXED", "STRING", "BYTES");

  private final Method type;
  private final Method fullName;
  private final Method property;
  private final Method branches;
  private final Method elementType;
  private final Method valueType;

  /** Null before Avro 1.9. */
  private final @Nullable Method enumDefault;

  AvroValues(Class<?> schema) throws NoSuchMethodException {
    type = schema.getMethod("getType");
    fullName = schema.getMethod("getFullName");
    enumDefault = Supertypes.optionalMethod(schema, "getEnumDefault");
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
      case "ENUM":
        // Avro reads any symbol that the reader's schema lacks as this one.
        return enumDefault != null && value.toString().equals(enumDefault.invoke(schema))
            ? new PossibleDefault(value, DefaultKind.OTHER_DEFAULT)
            : value;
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

  /** The branch of a union that its default belongs to. Any other schema is returned as it is. */
  Object firstBranch(Object schema) throws ReflectiveOperationException {
    return typeOf(schema).equals("UNION") ? ((List<?>) branches.invoke(schema)).get(0) : schema;
  }

  String nameOf(Object schema) throws ReflectiveOperationException {
    return (String) fullName.invoke(schema);
  }

  /**
   * Converts a value of a union of one type and null. In any other union only a record, enum or
   * fixed says which branch it belongs to, and other values are left as they are.
   */
  private @Nullable Object inUnion(Object value, List<?> union)
      throws ReflectiveOperationException {
    int nullAt = union.size() != 2 ? -1 : typeOf(union.get(0)).equals("NULL") ? 0 : 1;
    if (nullAt >= 0 && typeOf(union.get(nullAt)).equals("NULL")) {
      return convert(value, union.get(1 - nullAt));
    }
    Object branch = AvroAdapter.schemaOf(value);
    if (branch == null) {
      return value;
    }
    Set<String> lookAlike = typeOf(branch).equals("RECORD") ? WITH_MEMBERS : WITH_TEXT;
    int candidates = 0;
    for (Object other : union) {
      candidates += lookAlike.contains(typeOf(other)) ? 1 : 0;
    }
    Object marked = typeOf(branch).equals("ENUM") ? convert(value, branch) : value;
    return candidates > 1 && marked != null ? new UnionBranch(nameOf(branch), marked) : marked;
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
