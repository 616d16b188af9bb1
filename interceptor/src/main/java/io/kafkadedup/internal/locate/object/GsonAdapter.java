package io.kafkadedup.internal.locate.object;

import java.lang.reflect.Method;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a Gson {@code JsonObject}. The other nodes of a Gson tree are unwrapped to lists and
 * scalars.
 */
final class GsonAdapter implements TypeAdapter {
  private final Method byName;
  private final Method members;

  private GsonAdapter(Class<?> type) throws NoSuchMethodException {
    byName = type.getMethod("get", String.class);
    members = type.getMethod("entrySet");
  }

  /** The adapter for any node of a Gson tree; null for other types. */
  static @Nullable TypeAdapter of(Class<?> type) throws NoSuchMethodException {
    String name = type.getName();
    if (name.endsWith(".gson.JsonObject")) {
      return new GsonAdapter(type);
    } else if (name.endsWith(".gson.JsonArray")) {
      Method size = type.getMethod("size");
      Method get = type.getMethod("get", int.class);
      return TypeAdapter.wrapper(
          a -> new ListView((int) size.invoke(a), index -> get.invoke(a, index)));
    } else if (name.endsWith(".gson.JsonPrimitive")) {
      Method isNumber = type.getMethod("isNumber");
      Method number = type.getMethod("getAsNumber");
      Method text = type.getMethod("getAsString");
      Method isText = type.getMethod("isString");
      Method booleanValue = type.getMethod("getAsBoolean");
      return TypeAdapter.wrapper(
          p ->
              ((boolean) isText.invoke(p)
                      ? text
                      : (boolean) isNumber.invoke(p) ? number : booleanValue)
                  .invoke(p));
    } else if (name.endsWith(".gson.JsonNull")) {
      return TypeAdapter.wrapper(nothing -> null);
    }
    // LazilyParsedNumber keeps the text that was sent, so no digit has been rounded away.
    return name.endsWith(".gson.internal.LazilyParsedNumber")
        ? TypeAdapter.wrapper(LiteralText::new)
        : null;
  }

  @Override
  public Object member(Object object, String name, boolean inSearch)
      throws ReflectiveOperationException {
    return Objects.requireNonNullElse(byName.invoke(object, name), ABSENT);
  }

  @Override
  @SuppressWarnings("unchecked")
  public Iterator<Map.Entry<?, ?>> members(Object object) throws ReflectiveOperationException {
    return ((Set<Map.Entry<?, ?>>) members.invoke(object)).iterator();
  }
}
