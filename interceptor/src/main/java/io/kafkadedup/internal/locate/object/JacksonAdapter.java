package io.kafkadedup.internal.locate.object;

import java.lang.reflect.Method;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a {@code JsonNode} of Jackson 2 or 3. An object node has members; the other nodes are
 * unwrapped to lists and scalars.
 */
final class JacksonAdapter implements TypeAdapter {
  private final Method nodeType;
  private final Method text;
  private final Method number;
  private final Method booleanValue;
  private final Method binary;
  private final Method size;
  private final Method byIndex;
  private final Method byName;
  private final Method members;
  private final @Nullable Method pojo;

  private JacksonAdapter(Class<?> api, Class<?> type) throws NoSuchMethodException {
    Method properties = Supertypes.optionalMethod(api, "properties");
    Method stringValue = Supertypes.optionalMethod(api, "stringValue");
    nodeType = api.getMethod("getNodeType");
    text = stringValue != null ? stringValue : api.getMethod("textValue");
    number = api.getMethod("numberValue");
    booleanValue = api.getMethod("booleanValue");
    binary = api.getMethod("binaryValue");
    size = api.getMethod("size");
    byIndex = api.getMethod("get", int.class);
    byName = api.getMethod("get", String.class);
    members = properties != null ? properties : api.getMethod("fields");
    pojo = Supertypes.optionalMethod(type, "getPojo");
  }

  static @Nullable TypeAdapter of(Class<?> type) throws NoSuchMethodException {
    Class<?> api = Supertypes.find(type, ".databind.JsonNode");
    return api == null ? null : new JacksonAdapter(api, type);
  }

  @Override
  public @Nullable Object unwrap(Object node) throws ReflectiveOperationException {
    switch (((Enum<?>) nodeType.invoke(node)).name()) {
      case "OBJECT":
        return node;
      case "ARRAY":
        return new ListView((int) size.invoke(node), index -> byIndex.invoke(node, index));
      case "STRING":
        return text.invoke(node);
      case "NUMBER":
        return number.invoke(node);
      case "BOOLEAN":
        return booleanValue.invoke(node);
      case "BINARY":
        return binary.invoke(node);
      default:
        return pojo == null ? null : pojo.invoke(node);
    }
  }

  @Override
  public Object member(Object node, String name, boolean inSearch)
      throws ReflectiveOperationException {
    return Objects.requireNonNullElse(byName.invoke(node, name), ABSENT);
  }

  @Override
  @SuppressWarnings("unchecked")
  public Iterator<Map.Entry<?, ?>> members(Object node) throws ReflectiveOperationException {
    Object all = members.invoke(node);
    return (Iterator<Map.Entry<?, ?>>) (all instanceof Set ? ((Set<?>) all).iterator() : all);
  }
}
