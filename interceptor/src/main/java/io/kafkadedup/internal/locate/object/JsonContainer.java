package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.id.IgnoredPathTree;
import io.kafkadedup.internal.locate.id.PathSegment;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a JSON object, array or buffer of Vert.x or org.json unwraps to: its content, together with
 * the name of the Java property that has it, such as {@code map}. The name is kept because a path
 * may include it or leave it out: {@code map.order.id} and {@code order.id} find the same field.
 */
final class JsonContainer {
  private final String name;
  private final Object content;
  private final boolean isVertx;

  private JsonContainer(String name, Object content, boolean isVertx) {
    this.name = name;
    this.content = content;
    this.isVertx = isVertx;
  }

  /** The adapter for the types of those libraries or for this class; null for other types. */
  static @Nullable TypeAdapter of(Class<?> type) throws ReflectiveOperationException {
    String name = type.getName();
    if (type == JsonContainer.class) {
      return new ContentPropertyAdapter();
    } else if (name.endsWith(".vertx.core.json.JsonObject")) {
      return vertxAdapter("map", type.getMethod("getMap"));
    } else if (name.endsWith(".vertx.core.json.JsonArray")) {
      return vertxAdapter("list", type.getMethod("getList"));
    } else if (name.endsWith("org.json.JSONObject")) {
      return orgJsonAdapter(type.getDeclaredField("map"));
    } else if (name.endsWith("org.json.JSONArray")) {
      return orgJsonAdapter(type.getDeclaredField("myArrayList"));
    } else if (name.endsWith("org.json.JSONObject$Null")) {
      // Stored fingerprints have it as an object without members.
      return TypeAdapter.wrapper(nothing -> Map.of());
    }
    Class<?> buffer = Supertypes.find(type, ".vertx.core.buffer.Buffer");
    return buffer == null ? null : vertxAdapter("bytes", buffer.getMethod("getBytes"));
  }

  private static TypeAdapter vertxAdapter(String name, Method getter) {
    return TypeAdapter.wrapper(value -> new JsonContainer(name, getter.invoke(value), true));
  }

  /** Reads the field, because {@code toMap} and {@code toList} copy the whole document. */
  private static @Nullable TypeAdapter orgJsonAdapter(Field field) {
    return field.trySetAccessible()
        ? TypeAdapter.wrapper(value -> new JsonContainer(field.getName(), field.get(value), false))
        : null;
  }

  /**
   * What to digest for an unwrapped value. In stored fingerprints a container counts as a bean with
   * one field, and that cannot change. But a buffer counts as its bytes, and under {@code
   * record:content} a Vert.x object or array counts as its content.
   */
  static @Nullable Object toDigest(@Nullable Object unwrapped, ValueRole role) {
    if (!(unwrapped instanceof JsonContainer)) {
      return unwrapped;
    }
    JsonContainer container = (JsonContainer) unwrapped;
    return container.content instanceof byte[] || (container.isVertx && role == ValueRole.CONTENT)
        ? container.content
        : container;
  }

  /** The map, list or bytes of an unwrapped container. Any other object is returned as it is. */
  static @Nullable Object contentOf(@Nullable Object unwrapped) {
    return unwrapped instanceof JsonContainer ? ((JsonContainer) unwrapped).content : unwrapped;
  }

  /**
   * Like {@link #contentOf(Object)}, but keeps the wrapper if the next path segment names its
   * property.
   */
  static @Nullable Object contentOf(@Nullable Object unwrapped, PathSegment next) {
    return unwrapped instanceof JsonContainer
            && ((JsonContainer) unwrapped).name.equals(next.name())
        ? unwrapped
        : contentOf(unwrapped);
  }

  /** Presents a {@link JsonContainer} as an object whose only member is the content. */
  private static final class ContentPropertyAdapter implements TypeAdapter {
    @Override
    public Object member(Object object, String name, boolean inSearch) {
      return ((JsonContainer) object).name.equals(name) ? ((JsonContainer) object).content : ABSENT;
    }

    @Override
    public Iterator<? extends Map.Entry<?, ?>> members(Object object) {
      return List.of(
              TypeAdapter.entry(((JsonContainer) object).name, ((JsonContainer) object).content))
          .iterator();
    }

    /** Like a path to an id, an ignored path may leave out the property's name. */
    @Override
    public IgnoredPathTree ignoredInMember(IgnoredPathTree ignored, @Nullable Object key) {
      IgnoredPathTree inside = ignored.forMember((String) key);
      return inside == IgnoredPathTree.NOTHING ? ignored : inside;
    }
  }
}
