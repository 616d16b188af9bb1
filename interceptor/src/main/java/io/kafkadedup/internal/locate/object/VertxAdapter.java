package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.id.PathSegment;
import java.lang.reflect.Method;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The map in a Vert.x {@code JsonObject}, the list in a {@code JsonArray}, or the bytes in a {@code
 * Buffer}. A path may name that property or pass over it, so {@code map.order.id} and {@code
 * order.id} are the same place.
 */
final class VertxAdapter {
  private final String name;
  private final Object content;

  private VertxAdapter(String name, Object content) {
    this.name = name;
    this.content = content;
  }

  /** The shape of those three types and of this one, or null. */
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

  /** What a plain object holds, or else the object itself. */
  static @Nullable Object contentOf(@Nullable Object unwrapped) {
    return unwrapped instanceof VertxAdapter ? ((VertxAdapter) unwrapped).content : unwrapped;
  }

  /** The same, unless the next step names the property. */
  static @Nullable Object contentOf(@Nullable Object unwrapped, PathSegment next) {
    return unwrapped instanceof VertxAdapter && ((VertxAdapter) unwrapped).name.equals(next.name())
        ? unwrapped
        : contentOf(unwrapped);
  }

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
