package io.kafkadedup.internal.locate.object;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Recognizes another library's types without linking against that library. A type is matched by a
 * suffix of its name, such as {@code .databind.JsonNode}, for two reasons: the application may have
 * relocated its copy of the library, and our own shading would rewrite a string constant that
 * starts with a package that we relocate.
 */
final class Supertypes {
  private Supertypes() {}

  /** The class itself, superclass or interface whose name has this suffix, or null. */
  static @Nullable Class<?> find(@Nullable Class<?> type, String nameSuffix) {
    if (type == null || type.getName().endsWith(nameSuffix)) {
      return type;
    }
    for (Class<?> implemented : type.getInterfaces()) {
      Class<?> found = find(implemented, nameSuffix);
      if (found != null) {
        return found;
      }
    }
    return find(type.getSuperclass(), nameSuffix);
  }

  /** The class itself, its superclasses and its interfaces. */
  static Stream<Class<?>> all(@Nullable Class<?> type) {
    return type == null
        ? Stream.empty()
        : Stream.concat(
            Stream.concat(Stream.of(type), all(type.getSuperclass())),
            Arrays.stream(type.getInterfaces()).flatMap(Supertypes::all));
  }

  /** The annotation on the class or else on a supertype whose name has this suffix, or null. */
  static @Nullable Annotation annotation(Class<?> type, String nameSuffix) {
    return all(type)
        .flatMap(owner -> Arrays.stream(owner.getDeclaredAnnotations()))
        .filter(annotation -> annotation.annotationType().getName().endsWith(nameSuffix))
        .findFirst()
        .orElse(null);
  }

  /**
   * If {@code type} has a supertype with this name suffix, returns an adapter that unwraps its
   * objects by calling {@code method}. Otherwise returns null.
   */
  static @Nullable TypeAdapter unwrappingAdapter(Class<?> type, String nameSuffix, String method)
      throws NoSuchMethodException {
    Class<?> api = find(type, nameSuffix);
    return api == null ? null : TypeAdapter.wrapper(api.getMethod(method)::invoke);
  }

  /** The type's public method with this name and no parameters, or null. */
  static @Nullable Method optionalMethod(Class<?> type, String name) {
    try {
      return type.getMethod(name);
    } catch (NoSuchMethodException e) {
      return null;
    }
  }
}
