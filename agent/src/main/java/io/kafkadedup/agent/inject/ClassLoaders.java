package io.kafkadedup.agent.inject;

/** Questions about class loaders. */
final class ClassLoaders {
  private ClassLoaders() {}

  /** A class's loader, with the platform's standing in for the nameless bootstrap loader. */
  static ClassLoader of(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null ? ClassLoader.getPlatformClassLoader() : loader;
  }

  static boolean sees(ClassLoader loader, String className) {
    try {
      Class.forName(className, false, loader);
      return true;
    } catch (ClassNotFoundException | LinkageError e) {
      return false;
    }
  }

  static boolean isAtOrAbove(ClassLoader upper, ClassLoader lower) {
    for (ClassLoader loader = lower; loader != null; loader = loader.getParent()) {
      if (loader.equals(upper)) {
        return true;
      }
    }
    return false;
  }
}
