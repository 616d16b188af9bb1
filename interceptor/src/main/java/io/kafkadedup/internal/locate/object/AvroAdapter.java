package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.object.PossibleDefault.DefaultKind;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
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
  private final AvroValues values;
  private final AvroDefaults defaults;
  private final boolean isGenerated;
  private final Set<String> primitiveFields;

  private AvroAdapter(Class<?> api, Class<?> type) throws ReflectiveOperationException {
    schema = api.getMethod("getSchema");
    get = api.getMethod("get", int.class);
    fieldByName = schema.getReturnType().getMethod("getField", String.class);
    fields = schema.getReturnType().getMethod("getFields");
    Class<?> field = fieldByName.getReturnType();
    fieldName = field.getMethod("name");
    fieldPosition = field.getMethod("pos");
    fieldSchema = field.getMethod("schema");
    values = new AvroValues(schema.getReturnType());
    defaults = new AvroDefaults(api, field, values);
    isGenerated = Supertypes.find(type, ".avro.specific.SpecificRecord") != null;
    primitiveFields = new BeanAdapter(type).primitiveFields();
  }

  /** The adapter for an Avro record, {@code Utf8}, enum symbol or fixed; null for other types. */
  static @Nullable TypeAdapter of(Class<?> type) throws ReflectiveOperationException {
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
    Class<?> fixed = Supertypes.find(type, ".avro.generic.GenericFixed");
    if (fixed != null) {
      return new NamedScalarAdapter(fixed, fixed.getMethod("bytes")::invoke);
    }
    Class<?> symbol = Supertypes.find(type, ".avro.generic.GenericEnumSymbol");
    return symbol == null ? null : new NamedScalarAdapter(symbol, Object::toString);
  }

  /** The schema of a record, enum symbol or fixed; null for other values. */
  static @Nullable Object schemaOf(Object value) throws ReflectiveOperationException {
    TypeAdapter adapter = TypeAdapterRegistry.of(value);
    if (adapter instanceof NamedScalarAdapter) {
      return ((NamedScalarAdapter) adapter).schema.invoke(value);
    }
    return adapter instanceof AvroAdapter ? ((AvroAdapter) adapter).schema.invoke(value) : null;
  }

  @Override
  public String typeName(Object record) throws ReflectiveOperationException {
    return values.nameOf(schema.invoke(record));
  }

  @Override
  public boolean dropsUnknownFields() {
    return isGenerated;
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

  /** Like {@link #members}, but compares no field with its default. */
  Map<Object, @Nullable Object> unmarkedFields(Object record) throws ReflectiveOperationException {
    Map<Object, @Nullable Object> all = new HashMap<>();
    for (Object field : (List<?>) fields.invoke(schema.invoke(record))) {
      Object stored = get.invoke(record, fieldPosition.invoke(field));
      all.put(fieldName.invoke(field), values.convert(stored, fieldSchema.invoke(field)));
    }
    return all;
  }

  private @Nullable Object read(Object record, Object field, String name)
      throws ReflectiveOperationException {
    Object stored = get.invoke(record, fieldPosition.invoke(field));
    Object value = values.convert(stored, fieldSchema.invoke(field));
    if (value == null) {
      return null;
    }
    // A field that the writer's schema lacks has its default, and an unset primitive of a generated
    // class is 0. All such records would share one id, so mark the value.
    DefaultKind kind = defaults.kindOf(field, stored);
    if (primitiveFields.contains(name)
        && PossibleDefault.ifZero(stored) instanceof PossibleDefault) {
      value = new PossibleDefault(value, DefaultKind.ZERO);
    }
    return kind == null ? value : new PossibleDefault(value, kind);
  }

  /** Unwraps an enum symbol to its text, or a fixed to its bytes. */
  private static final class NamedScalarAdapter implements TypeAdapter {
    private final Method schema;
    private final WrapperAdapter content;

    NamedScalarAdapter(Class<?> api, WrapperAdapter content) throws NoSuchMethodException {
      this.schema = api.getMethod("getSchema");
      this.content = content;
    }

    @Override
    public @Nullable Object unwrap(Object value) throws ReflectiveOperationException {
      return content.unwrap(value);
    }
  }
}
