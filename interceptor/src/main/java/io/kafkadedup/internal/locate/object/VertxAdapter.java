package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.id.PathSegment;
import java.lang.reflect.Method;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a Vert.x {@code JsonObject}, {@code JsonArray} or {@code Buffer} unwraps to: its content,
 * together with the name of the Java property that has it ({@code map}, {@code list} or {@code
 * bytes}). The name is kept because a path may include it or leave it out: {@code map.order.id} and
 * {@code order.id} find the same field.
 */
final class VertxAdapter {
  private final String name;
  private final Object content;

  private VertxAdapter(String name, Object content) {
    this.name = name;
    this.content = content;
  }

  /** The adapter for those three Vert.x types or for this class; null for other types. */
  static @Nullable TypeAdapter of(Class<?> type) throws NoSuchMethodException {
    if (type == VertxAdapter.class) {
      return new VertxPropertyAdapter();
    } else if (type.getName().endsWith(".vertx.core.json.JsonObject")) {
      return adapterFor("map", type.getMethod("getMap"));
    } else if (type.getName().endsWith(".vertx.core.json.JsonArray")) {
      return adapterFor("list", type.getMethod("getList"));
    }
    Class<?> buffer = Supertypes.find(type, ".vertx.core.buffer.Buffer");
    return buffer == null ? null : adapterFor("bytes", buffer.getMethod("getBytes"));
  }

  private static TypeAdapter adapterFor(String name, Method getter) {
    return TypeAdapter.wrapper(vertxValue -> new VertxAdapter(name, getter.invoke(vertxValue)));
  }

  /** The map, list or bytes of an unwrapped Vert.x value. Any other object is returned as it is. */
  static @Nullable Object contentOf(@Nullable Object unwrapped) {
    return unwrapped instanceof VertxAdapter ? ((VertxAdapter) unwrapped).content : unwrapped;
  }

  /**
   * Like {@link #contentOf(Object)}, but keeps the wrapper if the next path segment names its
   * property.
   */
  static @Nullable Object contentOf(@Nullable Object unwrapped, PathSegment next) {
    return unwrapped instanceof VertxAdapter && ((VertxAdapter) unwrapped).name.equals(next.name())
        ? unwrapped
        : contentOf(unwrapped);
  }

  /** Presents a {@link VertxAdapter} as an object whose only member is the content. */
  private static final class VertxPropertyAdapter implements TypeAdapter {
    @Override
    public Object member(Object object, String name, boolean inSearch) {
      return ((VertxAdapter) object).name.equals(name) ? ((VertxAdapter) object).content : ABSENT;
    }

    @Override
    public Iterator<? extends Map.Entry<?, ?>> members(Object object) {
      return List.of(
              TypeAdapter.entry(((VertxAdapter) object).name, ((VertxAdapter) object).content))
          .iterator();
    }
  }
}
