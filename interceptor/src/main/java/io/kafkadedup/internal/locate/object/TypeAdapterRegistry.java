package io.kafkadedup.internal.locate.object;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Picks the {@link TypeAdapter} for each class, and caches it. Thread-safe. */
final class TypeAdapterRegistry {
  // There are two caches, so that neither leaks a class loader. A ClassValue's entry lives as long
  // as its class. On a class that outlives this library, such as String, the entry would pin the
  // library's loader and the application with it, so those classes go in the map. The map would in
  // turn pin a class that can be unloaded before the library, so those go in the ClassValue.
  private static final Map<Class<?>, TypeAdapter> FOR_LONG_LIVED_CLASSES =
      new ConcurrentHashMap<>();
  private static final ClassValue<TypeAdapter> FOR_UNLOADABLE_CLASSES =
      new ClassValue<>() {
        @Override
        protected TypeAdapter computeValue(Class<?> type) {
          return createAdapter(type);
        }
      };

  /** Tried in order. The JDK's adapters come last, because Avro's Utf8 is also a CharSequence. */
  private static final List<AdapterFactory> FACTORIES =
      List.of(
          JacksonAdapter::of,
          GsonAdapter::of,
          AvroAdapter::of,
          ProtobufAdapter::of,
          ConnectStructAdapter::of,
          JsonContainer::of,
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
   * collection, something with members, a {@link PossibleDefault} or {@link JsonContainer}, or an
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

  /** The text of a map key, or null if the key does not unwrap to text or an integer. */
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
      // Do not read these as beans: from a thread or a class loader, a recursive search would reach
      // the whole heap.
      boolean opaque =
          isFromJdk(type)
              || Thread.class.isAssignableFrom(type)
              || ClassLoader.class.isAssignableFrom(type);
      return opaque ? TypeAdapter.IDENTITY : new BeanAdapter(type);
    } catch (ReflectiveOperationException | LinkageError | SecurityException e) {
      // An unknown version of a library, or a class whose fields name a class that is missing.
      return TypeAdapter.IDENTITY;
    }
  }

  /** Creates the adapters for one library's types, and returns null for any other type. */
  private interface AdapterFactory {
    @Nullable TypeAdapter adapterFor(Class<?> type) throws ReflectiveOperationException;
  }
}
