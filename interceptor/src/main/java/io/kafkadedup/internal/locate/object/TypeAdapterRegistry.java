package io.kafkadedup.internal.locate.object;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Works out the shape of each class once. */
final class TypeAdapterRegistry {
  // A ClassValue's entry lives as long as its class. On a class that outlives this library, such
  // as String, it would pin the library's loader and the application with it; those classes go in
  // a map instead. The map in turn must hold no class that the library outlives.
  private static final Map<Class<?>, TypeAdapter> LASTING = new ConcurrentHashMap<>();
  private static final ClassValue<TypeAdapter> PASSING =
      new ClassValue<>() {
        @Override
        protected TypeAdapter computeValue(Class<?> type) {
          return recognise(type);
        }
      };

  /** The JDK's come last, because Avro's Utf8 is also a CharSequence. */
  private static final List<Family> FAMILIES =
      List.of(
          JacksonAdapter::of,
          GsonAdapter::of,
          AvroAdapter::of,
          ProtobufAdapter::of,
          ConnectStructAdapter::of,
          VertxAdapter::shapeOf,
          ScalaAdapters::of,
          JdkAdapters::of);

  private static final int MOST_WRAPPERS = 32;

  private TypeAdapterRegistry() {}

  static TypeAdapter of(Object object) {
    Class<?> type = object.getClass();
    TypeAdapter shape = LASTING.get(type);
    if (shape != null) {
      return shape;
    }
    return lasts(type)
        ? LASTING.computeIfAbsent(type, TypeAdapterRegistry::recognise)
        : PASSING.get(type);
  }

  /**
   * Takes off all wrappers. That leaves null, text, bytes, a Long, Integer, Double or Float, a
   * collection, something with members, a {@link PossibleDefault} or {@link VertxAdapter}, or an
   * object that cannot be read.
   */
  static @Nullable Object plain(@Nullable Object object) throws ReflectiveOperationException {
    Object current = object;
    for (int i = 0; i < MOST_WRAPPERS; i++) {
      if (current == null || current instanceof String || current instanceof byte[]) {
        break;
      }
      Object inner = of(current).unwrap(current);
      if (inner == current) {
        break;
      }
      current = inner;
    }
    return current;
  }

  /** The text of a map's key, or null if it is not a scalar. */
  static @Nullable String name(@Nullable Object key) throws ReflectiveOperationException {
    Object plain = key instanceof CharSequence ? key : plain(key);
    return plain instanceof CharSequence || plain instanceof Long || plain instanceof Integer
        ? plain.toString()
        : null;
  }

  static boolean isFromJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader == ClassLoader.getPlatformClassLoader();
  }

  private static boolean lasts(Class<?> type) {
    ClassLoader theirs = type.getClassLoader();
    for (ClassLoader ours = TypeAdapterRegistry.class.getClassLoader();
        ours != null;
        ours = ours.getParent()) {
      if (ours == theirs) {
        return true;
      }
    }
    return isFromJdk(type);
  }

  private static TypeAdapter recognise(Class<?> type) {
    try {
      for (Family family : FAMILIES) {
        TypeAdapter shape = family.shapeOf(type);
        if (shape != null) {
          return shape;
        }
      }
      // From a thread or a class loader, a search would reach the whole heap.
      boolean closed =
          isFromJdk(type)
              || Thread.class.isAssignableFrom(type)
              || ClassLoader.class.isAssignableFrom(type);
      return closed ? TypeAdapter.PLAIN : new BeanAdapter(type);
    } catch (NoSuchMethodException | LinkageError | SecurityException e) {
      // An unknown version of a library, or a class whose fields name a class that is missing.
      return TypeAdapter.PLAIN;
    }
  }

  private interface Family {
    @Nullable TypeAdapter shapeOf(Class<?> type) throws NoSuchMethodException;
  }
}
