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
  private final Object inner;

  private VertxAdapter(String name, Object inner) {
    this.name = name;
    this.inner = inner;
  }

  /** The shape of those three types and of this one, or null. */
  static @Nullable TypeAdapter shapeOf(Class<?> type) throws NoSuchMethodException {
    if (type == VertxAdapter.class) {
      return new HeldShape();
    } else if (type.getName().endsWith(".vertx.core.json.JsonObject")) {
      return holder("map", type.getMethod("getMap"));
    } else if (type.getName().endsWith(".vertx.core.json.JsonArray")) {
      return holder("list", type.getMethod("getList"));
    }
    Class<?> buffer = Supertypes.find(type, ".vertx.core.buffer.Buffer");
    return buffer == null ? null : holder("bytes", buffer.getMethod("getBytes"));
  }

  private static TypeAdapter holder(String name, Method getter) {
    return TypeAdapter.wrapper(holder -> new VertxAdapter(name, getter.invoke(holder)));
  }

  /** What a plain object holds, or else the object itself. */
  static @Nullable Object open(@Nullable Object plain) {
    return plain instanceof VertxAdapter ? ((VertxAdapter) plain).inner : plain;
  }

  /** The same, unless the next step names the property. */
  static @Nullable Object open(@Nullable Object plain, PathSegment next) {
    return plain instanceof VertxAdapter && ((VertxAdapter) plain).name.equals(next.name())
        ? plain
        : open(plain);
  }

  private static final class HeldShape implements TypeAdapter {
    @Override
    public Object member(Object held, String name, boolean searching) {
      return ((VertxAdapter) held).name.equals(name) ? ((VertxAdapter) held).inner : ABSENT;
    }

    @Override
    public Iterator<? extends Map.Entry<?, ?>> members(Object held) {
      return List.of(TypeAdapter.entry(((VertxAdapter) held).name, ((VertxAdapter) held).inner))
          .iterator();
    }
  }
}
