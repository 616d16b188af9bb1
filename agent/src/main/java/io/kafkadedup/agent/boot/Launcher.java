package io.kafkadedup.agent.boot;

import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Hands each entry point over to a private class loader. */
public final class Launcher {
  private Launcher() {}

  public static void attach(@Nullable String arguments, Instrumentation instrumentation)
      throws ReflectiveOperationException {
    new PartLoader(
            "agent",
            Map.of(Launcher.class.getPackageName() + ".", Launcher.class.getClassLoader()),
            Part.AGENT,
            Part.SLF4J,
            Part.LIBRARY,
            Part.KAFKA,
            Part.BYTEBUDDY)
        .loadClass("io.kafkadedup.agent.inject.Installer")
        .getMethod("install", String.class, Instrumentation.class)
        .invoke(null, arguments == null ? "" : arguments, instrumentation);
  }

  public static void command(String[] arguments) throws Throwable {
    ClassLoader loader =
        new PartLoader(
            "commands", Map.of(), Part.AGENT, Part.SLF4J, Part.LIBRARY, Part.KAFKA, Part.COMMANDS);
    // Kafka finds deserializers and login modules through it.
    Thread.currentThread().setContextClassLoader(loader);
    try {
      loader
          .loadClass("io.kafkadedup.agent.commands.Commands")
          .getMethod("main", String[].class)
          .invoke(null, (Object) arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }
}
