package io.kafkadedup.internal.config;

import org.apache.kafka.common.config.ConfigException;

/** Instantiates the user's classes that {@code locator.class} and {@code cache.method} name. */
final class UserClassFactory {
  private UserClassFactory() {}

  static <T> T instantiate(String setting, Object classOrName, Class<T> type) {
    try {
      Class<?> named =
          classOrName instanceof Class ? (Class<?>) classOrName : load(classOrName.toString());
      return named.asSubclass(type).getConstructor().newInstance();
    } catch (ReflectiveOperationException | ClassCastException | LinkageError e) {
      throw new ConfigException(
          setting,
          classOrName,
          String.format(
              "expected a public class that implements %s and has a public constructor without"
                  + " arguments (%s)",
              type.getName(), e.getCause() == null ? e : e.getCause()));
    }
  }

  private static Class<?> load(String name) throws ClassNotFoundException {
    try {
      return Class.forName(name, true, Thread.currentThread().getContextClassLoader());
    } catch (ClassNotFoundException e) {
      return Class.forName(name);
    }
  }
}
