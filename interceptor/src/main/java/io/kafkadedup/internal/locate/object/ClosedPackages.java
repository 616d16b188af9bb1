package io.kafkadedup.internal.locate.object;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Explains a missing id whose cause is a bean in a named module that does not open its package to
 * this library.
 */
public final class ClosedPackages {
  private static final int MAX_DEPTH = 8;

  private ClosedPackages() {}

  /**
   * Returns a suffix for the reason, with the {@code --add-opens} flag for the first such bean in a
   * key or value. Empty if there is no such bean.
   */
  public static String hint(@Nullable Object root) {
    try {
      Object unwrapped = TypeAdapterRegistry.unwrap(root);
      if (unwrapped == null) {
        return "";
      }
      ObjectSearch search = new ObjectSearch(unwrapped);
      List<Object> level = List.of(unwrapped);
      for (int depth = 0; depth < MAX_DEPTH; depth++, level = search.nextLevel()) {
        for (Object object : level) {
          Class<?> closed =
              TypeAdapterRegistry.of(object) instanceof BeanAdapter ? closedClass(object) : null;
          if (closed != null) {
            return advice(closed);
          }
        }
      }
    } catch (ReflectiveOperationException | RuntimeException ignored) {
      // Users' classes may throw anything.
    }
    return "";
  }

  private static @Nullable Class<?> closedClass(Object bean) {
    for (Class<?> type = bean.getClass();
        !TypeAdapterRegistry.isFromJdk(type);
        type = type.getSuperclass()) {
      if (!type.getModule().isOpen(type.getPackageName(), ClosedPackages.class.getModule())) {
        return type;
      }
    }
    return null;
  }

  private static String advice(Class<?> type) {
    Module ours = ClosedPackages.class.getModule();
    return String.format(
        "; the module %1$s does not open %2$s, so start Java with --add-opens %1$s/%2$s=%3$s",
        type.getModule().getName(),
        type.getPackageName(),
        ours.isNamed() ? ours.getName() : "ALL-UNNAMED");
  }
}
