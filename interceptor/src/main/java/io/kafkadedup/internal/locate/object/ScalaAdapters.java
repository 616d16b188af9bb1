package io.kafkadedup.internal.locate.object;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The adapters that unwrap Scala's options, big numbers and collections to their Java equivalents.
 */
final class ScalaAdapters {
  private ScalaAdapters() {}

  static @Nullable TypeAdapter of(Class<?> type) throws NoSuchMethodException {
    String name = type.getName();
    if (!name.startsWith("scala.")) {
      return null;
    } else if (name.equals("scala.None$")) {
      return TypeAdapter.wrapper(none -> null);
    } else if (name.equals("scala.Some")) {
      return TypeAdapter.wrapper(type.getMethod("get")::invoke);
    } else if (name.contains("LazyList") || name.contains("Stream") || name.contains("View")) {
      // Iterating a lazy collection runs application code and may never end. Leave it unread, which
      // makes it no id.
      return TypeAdapter.IDENTITY;
    }
    Class<?> iterable = Supertypes.find(type, "scala.collection.Iterable");
    return iterable == null
        ? Supertypes.unwrappingAdapter(type, "scala.math.ScalaNumber", "underlying")
        : collection(type, iterable.getMethod("iterator"));
  }

  private static TypeAdapter collection(Class<?> type, Method iterator)
      throws NoSuchMethodException {
    Method hasNext = iterator.getReturnType().getMethod("hasNext");
    Method next = iterator.getReturnType().getMethod("next");
    boolean isMap = Supertypes.find(type, "scala.collection.Map") != null;
    boolean isSet = Supertypes.find(type, "scala.collection.Set") != null;
    return TypeAdapter.wrapper(
        collection -> {
          List<Object> elements = new ArrayList<>();
          for (Object all = iterator.invoke(collection); (boolean) hasNext.invoke(all); ) {
            elements.add(next.invoke(all));
          }
          return isMap ? map(elements) : isSet ? new LinkedHashSet<>(elements) : elements;
        });
  }

  private static Object map(List<Object> pairs) throws ReflectiveOperationException {
    Map<@Nullable Object, @Nullable Object> map = new HashMap<>();
    for (Object pair : pairs) {
      TypeAdapter tuple = TypeAdapterRegistry.of(pair);
      map.put(tuple.member(pair, "_1", false), tuple.member(pair, "_2", false));
    }
    return map;
  }
}
