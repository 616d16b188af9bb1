package io.kafkadedup.agent.otel;

import org.jspecify.annotations.Nullable;

/** The JVM's one private SDK. It is never registered as the global one. */
public final class PrivateSdk {
  private static final String JAVA_AGENT = "io.opentelemetry.javaagent.bootstrap.AgentInitializer";

  private static boolean tried;
  private static @Nullable Object sdk;

  private PrivateSdk() {}

  /**
   * Returns an {@code OpenTelemetry}, or null if no export is asked for or OpenTelemetry's own
   * agent sees to it. Called by reflection.
   *
   * @throws IllegalArgumentException on the first call only, if an {@code OTEL_*} value is bad
   */
  public static synchronized @Nullable Object get() {
    if (!tried) {
      tried = true;
      Environment environment = new Environment(System.getenv(), System.getProperties());
      if (environment.asksForExport() && !besideJavaAgent()) {
        sdk = SdkStarter.start(environment.overrides());
      }
    }
    return sdk;
  }

  private static boolean besideJavaAgent() {
    try {
      Class.forName(JAVA_AGENT, false, null);
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }
}
