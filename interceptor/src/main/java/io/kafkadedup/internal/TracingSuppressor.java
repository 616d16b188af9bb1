package io.kafkadedup.internal;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps OpenTelemetry's Java agent from tracing a thread of ours. It would otherwise begin a trace
 * for each record that the journal writes or reads, and add a {@code traceparent} header to it.
 *
 * <p>The agent has no public way to ask for that, and the application need not have OpenTelemetry's
 * API. So this calls the method with which the agent hides its own exporters. If an agent lacks
 * that method, the thread runs all the same, and is traced.
 */
public final class TracingSuppressor {
  private static final String AGENTS_API = "io.opentelemetry.javaagent.shaded.io.opentelemetry.api";

  /** In newer agents, and in older ones. */
  private static final List<String> CLASS_NAMES =
      List.of(
          AGENTS_API + ".impl.InstrumentationUtil", AGENTS_API + ".internal.InstrumentationUtil");

  private TracingSuppressor() {}

  /** Runs the task in this thread. */
  public static void runUntraced(Runnable task) {
    Method suppress = findMethod();
    if (suppress == null) {
      task.run();
      return;
    }
    try {
      suppress.invoke(null, task);
    } catch (IllegalAccessException | InvocationTargetException e) {
      // The method has been tried, so it is the task that has failed.
      throw new IllegalStateException(e.getCause());
    }
  }

  private static @Nullable Method findMethod() {
    for (String name : CLASS_NAMES) {
      try {
        Method suppress =
            Class.forName(name, true, null).getMethod("suppressInstrumentation", Runnable.class);
        suppress.invoke(null, (Runnable) () -> {});
        return suppress;
      } catch (ReflectiveOperationException | RuntimeException | LinkageError expected) {
        // There is no agent, or it is of another version.
      }
    }
    return null;
  }
}
