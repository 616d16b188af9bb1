package io.kafkadedup.agent.boot;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Loads classes from some {@link JarBundle}s. It also sees the JDK and the packages that it is told
 * to delegate, such as the application's Kafka, but nothing else of the application.
 */
public final class BundleClassLoader extends ClassLoader {
  static {
    registerAsParallelCapable();
  }

  private final Map<String, ClassLoader> delegates;
  private final List<JarBundle> bundles;

  /** {@code delegates} maps prefixes of class names to the loaders that supply those classes. */
  public BundleClassLoader(String name, Map<String, ClassLoader> delegates, JarBundle... bundles) {
    super("kafka-dedup-" + name, getPlatformClassLoader());
    this.delegates = Map.copyOf(delegates);
    this.bundles = List.of(bundles);
  }

  public boolean hasLoaded(String className) {
    return findLoadedClass(className) != null;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (name.startsWith("java.")) {
      return getParent().loadClass(name);
    }
    for (Map.Entry<String, ClassLoader> delegate : delegates.entrySet()) {
      if (name.startsWith(delegate.getKey())) {
        return Class.forName(name, false, delegate.getValue());
      }
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
      try {
        String path = name.replace('.', '/').concat(".class");
        NestedJar jar = jarContaining(path);
        return jar == null ? getParent().loadClass(name) : define(name, jar, jar.read(path));
      } catch (IOException e) {
        throw new ClassNotFoundException(name, e);
      }
    }
  }

  @Override
  protected @Nullable URL findResource(String path) {
    try {
      NestedJar jar = jarContaining(path);
      return jar == null ? null : url(jar, path);
    } catch (IOException e) {
      return null;
    }
  }

  @Override
  protected Enumeration<URL> findResources(String path) throws IOException {
    List<URL> found = new ArrayList<>();
    for (JarBundle bundle : bundles) {
      for (NestedJar jar : bundle.jars()) {
        if (jar.has(path)) {
          found.add(url(jar, path));
        }
      }
    }
    return Collections.enumeration(found);
  }

  private @Nullable NestedJar jarContaining(String path) throws IOException {
    for (JarBundle bundle : bundles) {
      for (NestedJar jar : bundle.jars()) {
        if (jar.has(path)) {
          return jar;
        }
      }
    }
    return null;
  }

  private Class<?> define(String name, NestedJar jar, byte[] code) throws IOException {
    String packageName = name.substring(0, Math.max(0, name.lastIndexOf('.')));
    if (getDefinedPackage(packageName) == null) {
      try {
        definePackage(packageName, null, null, null, null, jar.version(), null, null);
      } catch (IllegalArgumentException expected) {
        // Another thread has just defined it.
      }
    }
    return defineClass(name, code, 0, code.length, BundleClassLoader.class.getProtectionDomain());
  }

  private static URL url(NestedJar jar, String path) throws IOException {
    URLStreamHandler handler =
        new URLStreamHandler() {
          @Override
          protected URLConnection openConnection(URL url) {
            return new URLConnection(url) {
              @Override
              public void connect() {}

              @Override
              public InputStream getInputStream() throws IOException {
                return new ByteArrayInputStream(jar.read(path));
              }
            };
          }
        };
    return new URL("kafka-dedup", null, -1, String.join("/", "", jar.name(), path), handler);
  }
}
