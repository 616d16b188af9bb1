package io.kafkadedup.internal.locate.object;

import java.lang.reflect.Method;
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
