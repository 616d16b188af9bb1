package io.kafkadedup.internal.locate.object;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * Recognises another library's types, in the application's own copy of that library. Types go by
 * the ends of their names: shading rewrites string constants that start like a package of ours, and
 * the application may have relocated its copy.
 */
final class Supertypes {
  private Supertypes() {}

  /** The class itself, superclass or interface whose name ends so, or null. */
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

  /** The shape of a type that stands for the result of one of its methods, or null if it is not. */
  static @Nullable TypeAdapter unwrappingAdapter(Class<?> type, String nameSuffix, String method)
      throws NoSuchMethodException {
    Class<?> api = find(type, nameSuffix);
    return api == null ? null : TypeAdapter.wrapper(api.getMethod(method)::invoke);
  }

  /** A public method without arguments that the type need not have. */
  static @Nullable Method optionalMethod(Class<?> type, String name) {
    try {
      return type.getMethod(name);
    } catch (NoSuchMethodException e) {
      return null;
    }
  }
}
