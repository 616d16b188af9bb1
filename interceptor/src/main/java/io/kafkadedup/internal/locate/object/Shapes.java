package io.kafkadedup.internal.locate.object;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Works out the shape of each class once. */
final class Shapes {
  // A ClassValue's entry lives as long as its class. On a class that outlives this library, such
  // as String, it would pin the library's loader and the application with it; those classes go in
  // a map instead. The map in turn must hold no class that the library outlives.
  private static final Map<Class<?>, Shape> LASTING = new ConcurrentHashMap<>();
  private static final ClassValue<Shape> PASSING =
      new ClassValue<>() {
        @Override
        protected Shape computeValue(Class<?> type) {
          return recognise(type);
        }
      };

  private static final int MOST_WRAPPERS = 32;

  private Shapes() {}

  static Shape of(Object object) {
    Class<?> type = object.getClass();
    Shape shape = LASTING.get(type);
    if (shape != null) {
      return shape;
    }
    return lasts(type) ? LASTING.computeIfAbsent(type, Shapes::recognise) : PASSING.get(type);
  }

  /**
   * Takes off all wrappers. That leaves null, text, bytes, a Long, Integer, Double or Float, a
   * collection, something with members, a {@link Defaulted}, or an object that cannot be read.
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
    for (ClassLoader ours = Shapes.class.getClassLoader(); ours != null; ours = ours.getParent()) {
      if (ours == theirs) {
        return true;
      }
    }
    return isFromJdk(type);
  }

  private static Shape recognise(Class<?> type) {
    Shape shape = JdkShapes.of(type);
    return shape != null ? shape : Shape.PLAIN;
  }
}
