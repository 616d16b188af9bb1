package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.object.PossibleDefault.DefaultKind;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads a Kafka Connect {@code Struct} by the field names in its schema. */
final class ConnectStructAdapter implements TypeAdapter {
  private final Method schema;
  private final Method get;
  private final Method fieldByName;
  private final Method fields;
  private final Method fieldName;
  private final Method fieldSchema;
  private final Method schemaDefault;
  private final Method schemaName;
  private final Method valueSchema;

  private ConnectStructAdapter(Class<?> api) throws NoSuchMethodException {
    schema = api.getMethod("schema");
    get = api.getMethod("getWithoutDefault", String.class);
    fieldByName = schema.getReturnType().getMethod("field", String.class);
    fields = schema.getReturnType().getMethod("fields");
    schemaDefault = schema.getReturnType().getMethod("defaultValue");
    schemaName = schema.getReturnType().getMethod("name");
    valueSchema = schema.getReturnType().getMethod("valueSchema");
    fieldName = fieldByName.getReturnType().getMethod("name");
    fieldSchema = fieldByName.getReturnType().getMethod("schema");
  }

  static @Nullable TypeAdapter of(Class<?> type) throws NoSuchMethodException {
    Class<?> api = Supertypes.find(type, ".connect.data.Struct");
    return api == null ? null : new ConnectStructAdapter(api);
  }

  @Override
  public @Nullable Object member(Object struct, String name, boolean inSearch)
      throws ReflectiveOperationException {
    Object field = fieldByName.invoke(schema.invoke(struct), name);
    return field == null ? ABSENT : read(struct, field, name);
  }

  @Override
  public Iterator<Map.Entry<?, ?>> members(Object struct) throws ReflectiveOperationException {
    List<Map.Entry<?, ?>> members = new ArrayList<>();
    for (Object field : (List<?>) fields.invoke(schema.invoke(struct))) {
      String name = (String) fieldName.invoke(field);
      members.add(TypeAdapter.entry(name, read(struct, field, name)));
    }
    return members.iterator();
  }

  @Override
  public @Nullable String typeName(Object struct) throws ReflectiveOperationException {
    return (String) schemaName.invoke(schema.invoke(struct));
  }

  private @Nullable Object read(Object struct, Object field, String name)
      throws ReflectiveOperationException {
    return marked(get.invoke(struct, name), fieldSchema.invoke(field), DefaultKind.PLAIN_DEFAULT);
  }

  /**
   * Converters replace a null with the schema's default, in a list or map too. All records without
   * the value would share that default as their id, so it is marked.
   */
  private @Nullable Object marked(@Nullable Object value, Object schema, DefaultKind kind)
      throws ReflectiveOperationException {
    if (value != null && Objects.deepEquals(value, schemaDefault.invoke(schema))) {
      return new PossibleDefault(value, kind);
    } else if (value instanceof List) {
      List<?> list = (List<?>) value;
      Object inner = valueSchema.invoke(schema);
      return new ListView(list.size(), i -> marked(list.get(i), inner, DefaultKind.OTHER_DEFAULT));
    } else if (value instanceof Map && schemaDefault.invoke(valueSchema.invoke(schema)) != null) {
      Map<Object, @Nullable Object> map = new HashMap<>();
      for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
        map.put(
            entry.getKey(),
            marked(entry.getValue(), valueSchema.invoke(schema), DefaultKind.OTHER_DEFAULT));
      }
      return map;
    }
    return value;
  }
}
