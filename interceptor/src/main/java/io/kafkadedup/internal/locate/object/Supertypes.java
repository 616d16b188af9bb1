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
  static @Nullable Class<?> find(@Nullable Class<?> type, String nameEnd) {
    if (type == null || type.getName().endsWith(nameEnd)) {
      return type;
    }
    for (Class<?> implemented : type.getInterfaces()) {
      Class<?> found = find(implemented, nameEnd);
      if (found != null) {
        return found;
      }
    }
    return find(type.getSuperclass(), nameEnd);
  }

  /** The shape of a type that stands for the result of one of its methods, or null if it is not. */
  static @Nullable TypeAdapter standingFor(Class<?> type, String nameEnd, String method)
      throws NoSuchMethodException {
    Class<?> api = find(type, nameEnd);
    return api == null ? null : TypeAdapter.wrapper(api.getMethod(method)::invoke);
  }

  /** A public method without arguments that the type need not have. */
  static @Nullable Method optional(Class<?> type, String name) {
    try {
      return type.getMethod(name);
    } catch (NoSuchMethodException e) {
      return null;
    }
  }
}
