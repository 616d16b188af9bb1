package io.kafkadedup.internal.locate.object;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads an Avro record, generic or specific, by the field names in its schema. */
final class AvroAdapter implements TypeAdapter {
  private final Method schema;
  private final Method get;
  private final Method fieldByName;
  private final Method fields;
  private final Method fieldName;
  private final Method fieldPosition;
  private final Method fieldSchema;
  private final Method fieldDefault;
  private final AvroLogicalTypes logicalTypes;
  private final Set<String> primitiveFields;

  private AvroAdapter(Class<?> api, Class<?> type) throws NoSuchMethodException {
    schema = api.getMethod("getSchema");
    get = api.getMethod("get", int.class);
    fieldByName = schema.getReturnType().getMethod("getField", String.class);
    fields = schema.getReturnType().getMethod("getFields");
    Class<?> field = fieldByName.getReturnType();
    fieldName = field.getMethod("name");
    fieldPosition = field.getMethod("pos");
    fieldSchema = field.getMethod("schema");
    fieldDefault = field.getMethod("defaultVal");
    logicalTypes = new AvroLogicalTypes(schema.getReturnType());
    primitiveFields = new BeanAdapter(type).primitiveFields();
  }

  /** The adapter for an Avro record, {@code Utf8}, enum symbol or fixed; null for other types. */
  static @Nullable TypeAdapter of(Class<?> type) throws NoSuchMethodException {
    Class<?> record = Supertypes.find(type, ".avro.generic.IndexedRecord");
    if (record != null) {
      return new AvroAdapter(record, type);
    }
    Class<?> utf8 = Supertypes.find(type, ".avro.util.Utf8");
    if (utf8 != null) {
      // Its toString() would copy, and would lose malformed bytes.
      Method bytes = utf8.getMethod("getBytes");
      Method length = utf8.getMethod("getByteLength");
      return TypeAdapter.wrapper(
          text -> ByteBuffer.wrap((byte[]) bytes.invoke(text), 0, (int) length.invoke(text)));
    }
    return Supertypes.find(type, ".avro.generic.GenericEnumSymbol") != null
        ? TypeAdapter.wrapper(Object::toString)
        : Supertypes.unwrappingAdapter(type, ".avro.generic.GenericFixed", "bytes");
  }

  @Override
  public @Nullable Object member(Object record, String name, boolean inSearch)
      throws ReflectiveOperationException {
    Object field = fieldByName.invoke(schema.invoke(record), name);
    return field == null ? ABSENT : read(record, field, name);
  }

  @Override
  public Iterator<Map.Entry<?, ?>> members(Object record) throws ReflectiveOperationException {
    List<Map.Entry<?, ?>> members = new ArrayList<>();
    for (Object field : (List<?>) fields.invoke(schema.invoke(record))) {
      String name = (String) fieldName.invoke(field);
      members.add(TypeAdapter.entry(name, read(record, field, name)));
    }
    return members.iterator();
  }

  private @Nullable Object read(Object record, Object field, String name)
      throws ReflectiveOperationException {
    Object stored = get.invoke(record, fieldPosition.invoke(field));
    Object value = logicalTypes.convert(stored, fieldSchema.invoke(field));
    // If the writer's schema lacks a field, Avro fills in the default from the reader's schema. An
    // unset primitive of a generated class is likewise 0. All such records would share one id, so
    // mark the value as a possible default.
    boolean mayBeDefault =
        (primitiveFields.contains(name)
                && PossibleDefault.ifZero(stored) instanceof PossibleDefault)
            || equalsDefault(fieldDefault.invoke(field), stored);
    return mayBeDefault && value != null ? new PossibleDefault(value) : value;
  }

  /**
   * Whether a stored value equals the string, number or boolean default that its field declares.
   */
  private static boolean equalsDefault(@Nullable Object declared, @Nullable Object stored)
      throws ReflectiveOperationException {
    if (!(declared instanceof String
        || declared instanceof Number
        || declared instanceof Boolean)) {
      return false;
    }
    Object unwrapped = TypeAdapterRegistry.unwrap(stored);
    return unwrapped instanceof ByteBuffer
        ? unwrapped.equals(ByteBuffer.wrap(declared.toString().getBytes(UTF_8)))
        : declared.toString().equals(TypeAdapterRegistry.keyText(unwrapped));
  }
}
