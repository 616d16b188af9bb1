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
  private static final Map<Class<?>, TypeAdapter> FOR_LONG_LIVED_CLASSES =
      new ConcurrentHashMap<>();
  private static final ClassValue<TypeAdapter> FOR_UNLOADABLE_CLASSES =
      new ClassValue<>() {
        @Override
        protected TypeAdapter computeValue(Class<?> type) {
          return createAdapter(type);
        }
      };

  /** The JDK's come last, because Avro's Utf8 is also a CharSequence. */
  private static final List<AdapterFactory> FACTORIES =
      List.of(
          JacksonAdapter::of,
          GsonAdapter::of,
          AvroAdapter::of,
          ProtobufAdapter::of,
          ConnectStructAdapter::of,
          VertxAdapter::of,
          ScalaAdapters::of,
          JdkAdapters::of);

  private static final int MAX_WRAPPER_DEPTH = 32;

  private TypeAdapterRegistry() {}

  static TypeAdapter of(Object object) {
    Class<?> type = object.getClass();
    TypeAdapter adapter = FOR_LONG_LIVED_CLASSES.get(type);
    if (adapter != null) {
      return adapter;
    }
    return outlivesLibrary(type)
        ? FOR_LONG_LIVED_CLASSES.computeIfAbsent(type, TypeAdapterRegistry::createAdapter)
        : FOR_UNLOADABLE_CLASSES.get(type);
  }

  /**
   * Takes off all wrappers. That leaves null, text, bytes, a Long, Integer, Double or Float, a
   * collection, something with members, a {@link PossibleDefault} or {@link VertxAdapter}, or an
   * object that cannot be read.
   */
  static @Nullable Object unwrap(@Nullable Object object) throws ReflectiveOperationException {
    Object current = object;
    for (int i = 0; i < MAX_WRAPPER_DEPTH; i++) {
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
  static @Nullable String keyText(@Nullable Object key) throws ReflectiveOperationException {
    Object unwrapped = key instanceof CharSequence ? key : unwrap(key);
    return unwrapped instanceof CharSequence
            || unwrapped instanceof Long
            || unwrapped instanceof Integer
        ? unwrapped.toString()
        : null;
  }

  static boolean isFromJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader == ClassLoader.getPlatformClassLoader();
  }

  private static boolean outlivesLibrary(Class<?> type) {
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

  private static TypeAdapter createAdapter(Class<?> type) {
    try {
      for (AdapterFactory factory : FACTORIES) {
        TypeAdapter adapter = factory.adapterFor(type);
        if (adapter != null) {
          return adapter;
        }
      }
      // From a thread or a class loader, a search would reach the whole heap.
      boolean opaque =
          isFromJdk(type)
              || Thread.class.isAssignableFrom(type)
              || ClassLoader.class.isAssignableFrom(type);
      return opaque ? TypeAdapter.IDENTITY : new BeanAdapter(type);
    } catch (NoSuchMethodException | LinkageError | SecurityException e) {
      // An unknown version of a library, or a class whose fields name a class that is missing.
      return TypeAdapter.IDENTITY;
    }
  }

  private interface AdapterFactory {
    @Nullable TypeAdapter adapterFor(Class<?> type) throws NoSuchMethodException;
  }
}
