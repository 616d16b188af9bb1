package io.kafkadedup.internal.report.otel;

import io.opentelemetry.api.GlobalOpenTelemetry;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.context.Context;
import java.lang.reflect.Field;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Looks at the global OpenTelemetry without setting it. Asked too early, {@link
 * GlobalOpenTelemetry#get} installs a no-op, after which the application's own registration throws.
 */
final class GlobalOtelLookup {
  private static final String JAVA_AGENT = "io.opentelemetry.javaagent.";
  private static final boolean BRIDGED = isBridged();
  private static final BooleanSupplier IS_SET = chooseProbe();

  private GlobalOtelLookup() {}

  static @Nullable OpenTelemetry ifSet() {
    return IS_SET.getAsBoolean() ? GlobalOpenTelemetry.get() : null;
  }

  /** Whether OpenTelemetry's agent is told to export no metrics. Its meters do not show that. */
  static boolean agentDropsMetrics() {
    String exporter =
        System.getProperty("otel.metrics.exporter", System.getenv("OTEL_METRICS_EXPORTER"));
    return BRIDGED && exporter != null && exporter.trim().equalsIgnoreCase("none");
  }

  private static BooleanSupplier chooseProbe() {
    if (BRIDGED) {
      return () -> true;
    }
    try {
      GlobalOpenTelemetry.class.getMethod("isSet");
      return GlobalOpenTelemetry::isSet;
    } catch (NoSuchMethodException e) {
      return fieldProbe();
    }
  }

  /**
   * OpenTelemetry's agent answers {@code get} itself, but {@code isSet} only if both are recent.
   */
  private static boolean isBridged() {
    try {
      Class.forName(JAVA_AGENT + "bootstrap.AgentInitializer", false, null);
    } catch (ClassNotFoundException e) {
      return false;
    }
    // The agent may be attached but disabled. Check that second, because using Context fixes its
    // storage, which an application without the agent may still want to wrap.
    return Context.root().getClass().getName().startsWith(JAVA_AGENT);
  }

  /** Before API 1.57, only a private field tells. */
  private static BooleanSupplier fieldProbe() {
    try {
      Field field = GlobalOpenTelemetry.class.getDeclaredField("globalOpenTelemetry");
      field.setAccessible(true);
      return () -> holdsValue(field);
    } catch (NoSuchFieldException | RuntimeException e) {
      LoggerFactory.getLogger(GlobalOtelLookup.class)
          .warn(
              "This OpenTelemetry API cannot say whether a global is registered, so none is used."
                  + " Move to API 1.57 or later, or hand the SDK over as dedup.opentelemetry");
      return () -> false;
    }
  }

  private static boolean holdsValue(Field field) {
    try {
      return field.get(null) != null;
    } catch (IllegalAccessException e) {
      throw new LinkageError("The field was made accessible", e);
    }
  }
}
