package io.kafkadedup.agent.inject;

import io.kafkadedup.agent.boot.BundleClassLoader;
import io.kafkadedup.agent.boot.JarBundle;
import java.security.AccessController;
import java.security.PrivilegedActionException;
import java.security.PrivilegedExceptionAction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Loads the agent's own OpenTelemetry SDK, once for the JVM, for applications that have none. */
final class PrivateSdkLoader {
  /** Holds the API under its usual name, by which the OpenTelemetry agent bridges it. */
  private static final ClassLoader LOADER =
      new BundleClassLoader("opentelemetry", Map.of(), JarBundle.AGENT, JarBundle.OPENTELEMETRY);

  private static final String SDK = "io.kafkadedup.agent.otel.PrivateSdk";
  private static final String SETTING = "dedup.opentelemetry";

  private PrivateSdkLoader() {}

  /**
   * Puts the private SDK in a consumer's configuration, unless the application has an SDK, and
   * returns the loader whose API the library must use. Having only the API does not count, because
   * many libraries depend on it.
   */
  static ClassLoader supply(ClassLoader application, Map<String, Object> configuration) {
    Object sdk = sdk(application, configuration.get(SETTING) != null);
    if (sdk != null) {
      configuration.put(SETTING, sdk);
      return LOADER;
    }
    return ClassLoaders.sees(application, "io.opentelemetry.api.OpenTelemetry")
        ? application
        : LOADER;
  }

  /** An {@code OpenTelemetry} of {@link #LOADER}, or null if there is nothing to export to. */
  private static @Nullable Object sdk(ClassLoader application, boolean supplied) {
    boolean onClassPath = ClassLoaders.sees(application, "io.opentelemetry.sdk.OpenTelemetrySdk");
    // Logged at the end, when the application's logging finds its own context loader again.
    List<String> notes = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    Consumer<String> info = notes::add;
    Consumer<String> warn = warnings::add;
    // A new thread inherits the context loader and, before Java 24, the loader of each class on
    // the stack. The SDK's threads outlive the application, and must hold on to neither.
    Thread thread = Thread.currentThread();
    ClassLoader context = thread.getContextClassLoader();
    thread.setContextClassLoader(LOADER);
    try {
      PrivilegedExceptionAction<Object> get =
          () ->
              LOADER
                  .loadClass(SDK)
                  .getMethod("get", boolean.class, boolean.class, Consumer.class, Consumer.class)
                  .invoke(null, supplied, onClassPath, info, warn);
      return AccessController.doPrivileged(get);
    } catch (PrivilegedActionException | LinkageError e) {
      Throwable cause = e;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      warnings.add("Cannot start OpenTelemetry, so nothing is exported: " + cause);
      return null;
    } finally {
      thread.setContextClassLoader(context);
      AgentLogger log = new AgentLogger(application);
      notes.forEach(log::info);
      warnings.forEach(log::warn);
    }
  }
}
