package io.kafkadedup.agent.inject;

import io.kafkadedup.agent.boot.BundleClassLoader;
import io.kafkadedup.agent.boot.JarBundle;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Creates interceptors from a private copy of the library, in a class loader that is linked to one
 * application's Kafka, SLF4J and metrics libraries.
 */
final class IsolatedInterceptorFactory {
  private static final String THREAD_LOCALS =
      "io.kafkadedup.shaded.io.netty.util.concurrent.FastThreadLocal";

  /** Stored in the application's own class, so that both are collected together. */
  private static final ClassValue<Map<List<Object>, IsolatedInterceptorFactory>> COPIES =
      new ClassValue<>() {
        @Override
        protected Map<List<Object>, IsolatedInterceptorFactory> computeValue(Class<?> anchor) {
          return new HashMap<>();
        }
      };

  private final BundleClassLoader loader;

  private IsolatedInterceptorFactory(
      Class<?> kafka, @Nullable Class<?> spi, ClassLoader telemetry) {
    ClassLoader application = ClassLoaders.of(kafka);
    Map<String, ClassLoader> delegates = new HashMap<>();
    // Under once.method the application need not have Kafka's clients.
    if (ClassLoaders.sees(application, "org.apache.kafka.clients.consumer.ConsumerRecord")) {
      delegates.put("org.apache.kafka.", application);
    }
    delegates.put("org.springframework.", application);
    delegates.put("io.micrometer.core.", application);
    delegates.put("io.opentelemetry.", telemetry);
    // If the application's SLF4J has no binding, the library's warnings would be lost. It then uses
    // the agent's own, which prints to standard error.
    if (new AgentLogger(application).hasBinding()) {
      delegates.put("org.slf4j.", application);
    }
    if (spi != null) {
      delegates.put(spi.getPackageName() + ".", ClassLoaders.of(spi));
    }
    loader =
        new BundleClassLoader(
            "library", delegates, JarBundle.LIBRARY, JarBundle.SLF4J, JarBundle.KAFKA);
  }

  /**
   * The copy that uses this Kafka class, that loader's OpenTelemetry API and, if one is given, this
   * extension interface.
   */
  static IsolatedInterceptorFactory of(
      Class<?> kafka, @Nullable Class<?> spi, ClassLoader telemetry) {
    Class<?> shorterLived =
        spi == null || ClassLoaders.isAtOrAbove(ClassLoaders.of(spi), ClassLoaders.of(kafka))
            ? kafka
            : spi;
    Map<List<Object>, IsolatedInterceptorFactory> stats = COPIES.get(shorterLived);
    synchronized (stats) {
      return stats.computeIfAbsent(
          Arrays.asList(kafka, spi, telemetry),
          key -> new IsolatedInterceptorFactory(kafka, spi, telemetry));
    }
  }

  /** A class of this copy, for a guard. */
  Class<?> loadClass(String name) throws ClassNotFoundException {
    return loader.loadClass(name);
  }

  Object newInterceptor(Map<String, Object> configuration) throws Exception {
    Class<?> type = loader.loadClass("io.kafkadedup.DedupInterceptor");
    Object interceptor = type.getConstructor().newInstance();
    try {
      type.getMethod("configure", Map.class).invoke(interceptor, configuration);
    } catch (ReflectiveOperationException e) {
      // Kafka would do the same, and it frees whatever was started before the failure.
      type.getMethod("close").invoke(interceptor);
      throw e;
    }
    clearNettyThreadLocals();
    return interceptor;
  }

  /**
   * Starting Netty leaves an object of this copy in the calling thread, which in a container
   * outlives the application. The library cannot remove it, as it may share the application's
   * Netty.
   */
  void clearNettyThreadLocals() throws ReflectiveOperationException {
    if (loader.hasLoaded(THREAD_LOCALS)) {
      loader.loadClass(THREAD_LOCALS).getMethod("removeAll").invoke(null);
    }
  }
}
