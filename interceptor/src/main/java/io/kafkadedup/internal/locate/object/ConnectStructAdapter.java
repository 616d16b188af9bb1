package io.kafkadedup.internal.locate.object;

import java.lang.reflect.Method;
import java.util.ArrayList;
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

  private ConnectStructAdapter(Class<?> api) throws NoSuchMethodException {
    schema = api.getMethod("schema");
    get = api.getMethod("getWithoutDefault", String.class);
    fieldByName = schema.getReturnType().getMethod("field", String.class);
    fields = schema.getReturnType().getMethod("fields");
    schemaDefault = schema.getReturnType().getMethod("defaultValue");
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

  private @Nullable Object read(Object struct, Object field, String name)
      throws ReflectiveOperationException {
    Object value = get.invoke(struct, name);
    // Converters replace a null with the schema's default. All records without the field would
    // share that value as their id, so mark it as a possible default.
    return value != null
            && Objects.deepEquals(value, schemaDefault.invoke(fieldSchema.invoke(field)))
        ? new PossibleDefault(value)
        : value;
  }
}
