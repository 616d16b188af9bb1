package io.kafkadedup.agent.inject;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.IdLocator;
import io.kafkadedup.spi.Swap;
import java.io.IOException;
import java.io.InputStream;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Loads the user's {@code locator.class} and custom cache. They stay in the application's class
 * loader, beside the classes that they use, and the library takes the {@code spi} interfaces from
 * there. If the application has no copy of those interfaces, they are defined in its loader.
 */
final class UserClassResolver {
  private final Instrumentation instrumentation;

  UserClassResolver(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  /**
   * Replaces class names in the configuration with classes. Returns {@link IdCache} as those
   * classes see it, or null if the configuration names none.
   */
  @Nullable Class<?> resolve(Map<String, Object> configuration, ClassLoader kafka)
      throws ReflectiveOperationException, IOException {
    Class<?> spi = null;
    for (String setting : List.of("dedup.cache.method", "dedup.locator.class")) {
      Object value = configuration.get(setting);
      Class<?> type = value instanceof Class ? (Class<?>) value : null;
      if (value instanceof String
          && (setting.endsWith("class") || value.toString().contains("."))) {
        type = load(value.toString().trim(), kafka);
      }
      if (type != null && ClassLoaders.sees(ClassLoaders.of(type), IdCache.class.getName())) {
        configuration.put(setting, type);
        spi = Class.forName(IdCache.class.getName(), false, ClassLoaders.of(type));
      }
    }
    return spi;
  }

  /** Null if there is no such class, which the library then explains. */
  private @Nullable Class<?> load(String name, ClassLoader kafka)
      throws ReflectiveOperationException, IOException {
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    for (ClassLoader loader : List.of(context == null ? kafka : context, kafka)) {
      ClassLoader holder = highestHolder(loader, fileOf(name));
      if (holder != null) {
        supplyInterfaces(holder);
        return Class.forName(name, false, loader);
      }
    }
    return null;
  }

  private static @Nullable ClassLoader highestHolder(ClassLoader loader, String file) {
    ClassLoader holder = null;
    for (ClassLoader next = loader; next != null; next = next.getParent()) {
      if (next.getResource(file) != null) {
        holder = next;
      }
    }
    return holder;
  }

  private synchronized void supplyInterfaces(ClassLoader holder)
      throws ReflectiveOperationException, IOException {
    if (ClassLoaders.sees(holder, IdCache.class.getName())) {
      return;
    }
    // Opened to this private loader alone; the application gains no access.
    instrumentation.redefineModule(
        ClassLoader.class.getModule(),
        Set.of(),
        Map.of(),
        Map.of("java.lang", Set.of(UserClassResolver.class.getModule())),
        Set.of(),
        Map.of());
    Method define =
        ClassLoader.class.getDeclaredMethod(
            "defineClass", String.class, byte[].class, int.class, int.class);
    define.setAccessible(true);
    for (Class<?> host : List.of(Swap.class, IdLocator.class, IdCache.class)) {
      for (Class<?> type : host.getNestMembers()) {
        try (InputStream in = ClassLoaders.of(type).getResourceAsStream(fileOf(type.getName()))) {
          byte[] code = requireNonNull(in).readAllBytes();
          define.invoke(holder, type.getName(), code, 0, code.length);
        }
      }
    }
  }

  private static String fileOf(String className) {
    return className.replace('.', '/') + ".class";
  }
}
