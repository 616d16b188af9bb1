package io.kafkadedup.internal.locate.object;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.locate.object.PossibleDefault.DefaultKind;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether an Avro field has its default. If the writer's schema lacks a field, Avro fills in
 * the default from the reader's schema, and leaves no sign that it did.
 */
final class AvroDefaults {
  private final Method declaredDefault;
  private final Method fieldSchema;
  private final Method defaultValue;
  private final Object genericData;
  private final AvroValues values;

  AvroDefaults(Class<?> recordApi, Class<?> field, AvroValues values)
      throws ReflectiveOperationException {
    Class<?> data =
        Class.forName(
            recordApi.getPackageName() + ".GenericData", true, recordApi.getClassLoader());
    declaredDefault = field.getMethod("defaultVal");
    fieldSchema = field.getMethod("schema");
    defaultValue = data.getMethod("getDefaultValue", field);
    genericData = data.getMethod("get").invoke(null);
    this.values = values;
  }

  /** Null unless {@code stored} is the field's default, and that is neither null nor empty. */
  @Nullable DefaultKind kindOf(Object field, Object stored) throws ReflectiveOperationException {
    Object declared = declaredDefault.invoke(field);
    if (declared instanceof String || declared instanceof Number || declared instanceof Boolean) {
      if (equalsText(declared.toString(), stored)) {
        return DefaultKind.PLAIN_DEFAULT;
      }
    } else if (!(declared instanceof byte[]
        || (declared instanceof List && !((List<?>) declared).isEmpty())
        || (declared instanceof Map && !((Map<?, ?>) declared).isEmpty()))) {
      return null;
    }
    Object schema = fieldSchema.invoke(field);
    Object filledIn;
    try {
      filledIn = defaultValue.invoke(genericData, field);
    } catch (InvocationTargetException e) {
      // The default does not fit the field's type, so Avro cannot have filled it in.
      return null;
    }
    return isSame(values.convert(filledIn, schema), values.convert(stored, schema))
            || isSame(values.convert(filledIn, values.firstBranch(schema)), stored)
        ? DefaultKind.OTHER_DEFAULT
        : null;
  }

  private static boolean equalsText(String declared, Object stored)
      throws ReflectiveOperationException {
    Object unwrapped = TypeAdapterRegistry.unwrap(stored);
    return unwrapped instanceof ByteBuffer
        ? unwrapped.equals(ByteBuffer.wrap(declared.getBytes(UTF_8)))
        : declared.equals(TypeAdapterRegistry.keyText(unwrapped));
  }

  /**
   * Compares by content, as the default is a generic object and the value may be of a generated
   * class. It goes no deeper than the default does.
   */
  private static boolean isSame(@Nullable Object filledIn, @Nullable Object stored)
      throws ReflectiveOperationException {
    Object expected = comparable(filledIn);
    Object actual = comparable(stored);
    if (expected instanceof List && actual instanceof List) {
      List<?> elements = (List<?>) expected;
      boolean same = elements.size() == ((List<?>) actual).size();
      for (int i = 0; same && i < elements.size(); i++) {
        same = isSame(elements.get(i), ((List<?>) actual).get(i));
      }
      return same;
    } else if (expected instanceof Map && actual instanceof Map) {
      Iterator<? extends Map.Entry<?, ?>> entries = ((Map<?, ?>) expected).entrySet().iterator();
      boolean same = ((Map<?, ?>) expected).size() == ((Map<?, ?>) actual).size();
      while (same && entries.hasNext()) {
        Map.Entry<?, ?> entry = entries.next();
        String name = entry.getKey().toString();
        same = isSame(entry.getValue(), new MapAdapter().member(actual, name, false));
      }
      return same;
    }
    return expected == null ? actual == null : expected.equals(actual);
  }

  /** Text and bytes become a buffer, and a record becomes a map. */
  private static @Nullable Object comparable(@Nullable Object value)
      throws ReflectiveOperationException {
    Object unwrapped = PossibleDefault.unwrapped(value);
    if (unwrapped instanceof CharSequence) {
      return ByteBuffer.wrap(unwrapped.toString().getBytes(UTF_8));
    } else if (unwrapped instanceof byte[]) {
      return ByteBuffer.wrap((byte[]) unwrapped);
    }
    TypeAdapter adapter = unwrapped == null ? null : TypeAdapterRegistry.of(unwrapped);
    return unwrapped != null && adapter instanceof AvroAdapter
        ? ((AvroAdapter) adapter).unmarkedFields(unwrapped)
        : unwrapped;
  }
}
