package io.kafkadedup.agent.boot;

import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Runs the agent or a command in a private class loader, so that the application sees none of their
 * classes.
 */
public final class AgentLauncher {
  private AgentLauncher() {}

  public static void attach(@Nullable String arguments, Instrumentation instrumentation)
      throws ReflectiveOperationException {
    new BundleClassLoader(
            "agent",
            Map.of(
                AgentLauncher.class.getPackageName() + ".", AgentLauncher.class.getClassLoader()),
            JarBundle.AGENT,
            JarBundle.SLF4J,
            JarBundle.LIBRARY,
            JarBundle.KAFKA,
            JarBundle.BYTEBUDDY)
        .loadClass("io.kafkadedup.agent.inject.AgentInstaller")
        .getMethod("install", String.class, Instrumentation.class)
        .invoke(null, arguments == null ? "" : arguments, instrumentation);
  }

  public static void command(String[] arguments) throws Throwable {
    ClassLoader loader =
        new BundleClassLoader(
            "commands",
            Map.of(),
            JarBundle.AGENT,
            JarBundle.SLF4J,
            JarBundle.LIBRARY,
            JarBundle.KAFKA,
            JarBundle.COMMANDS);
    // Kafka finds deserializers and login modules through it.
    Thread.currentThread().setContextClassLoader(loader);
    try {
      loader
          .loadClass("io.kafkadedup.agent.commands.CommandLineMain")
          .getMethod("main", String[].class)
          .invoke(null, (Object) arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }
}
