package io.kafkadedup.agent.inject;

import io.kafkadedup.agent.settings.PasswordRedactor;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Writes to the application's SLF4J, or to standard error if that would not show the line: an
 * operator must always be able to see whether a consumer is protected.
 */
final class AgentLogger {
  /** For the time before {@code main}, when the application has yet to set its logging up. */
  static final AgentLogger STANDARD_ERROR = new AgentLogger(null);

  private static final String FACTORY = "org.slf4j.LoggerFactory";

  private final @Nullable ClassLoader application;

  AgentLogger(@Nullable ClassLoader application) {
    this.application = application;
  }

  void info(String message) {
    write("Info", message);
  }

  void warn(String message) {
    write("Warn", message);
  }

  void error(String message) {
    write("Error", message);
  }

  /** Whether the application's SLF4J leads anywhere. */
  boolean hasBinding() {
    try {
      Object factory =
          Class.forName(FACTORY, true, application).getMethod("getILoggerFactory").invoke(null);
      return !factory.getClass().getSimpleName().equals("NOPLoggerFactory");
    } catch (ReflectiveOperationException | LinkageError e) {
      return false;
    }
  }

  private void write(String level, String message) {
    String line = PasswordRedactor.redact(message);
    if (application == null || !log(level, line)) {
      System.err.println(String.join(" ", "[kafka-dedup]", level.toUpperCase(Locale.ROOT), line));
    }
  }

  private boolean log(String level, String line) {
    try {
      Class<?> type = Class.forName("org.slf4j.Logger", true, application);
      Object logger =
          Class.forName(FACTORY, true, application)
              .getMethod("getLogger", String.class)
              .invoke(null, "io.kafkadedup.agent");
      boolean shown = (Boolean) type.getMethod("is" + level + "Enabled").invoke(logger);
      if (shown) {
        type.getMethod(level.toLowerCase(Locale.ROOT), String.class).invoke(logger, line);
      }
      return shown;
    } catch (ReflectiveOperationException | LinkageError e) {
      return false;
    }
  }
}
