package io.kafkadedup.agent.otel;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The JVM's one private SDK. It is never registered as the global one. */
public final class PrivateSdk {
  private static final String JAVA_AGENT = "io.opentelemetry.javaagent.bootstrap.AgentInitializer";

  @GuardedBy("PrivateSdk.class")
  private static final Set<String> LOGGED_REASONS = new HashSet<>();

  @GuardedBy("PrivateSdk.class")
  private static boolean tried;

  @GuardedBy("PrivateSdk.class")
  private static @Nullable Object sdk;

  private PrivateSdk() {}

  /**
   * Returns an {@code OpenTelemetry} for a consumer, or null if no export is asked for or another
   * SDK sees to it. Each reason to ignore an endpoint is given once. Called by reflection.
   *
   * @param supplied whether the consumer's configuration holds an SDK
   * @param onClassPath whether the application has the SDK's classes
   * @throws IllegalArgumentException once only, if an {@code OTEL_*} value is bad
   */
  public static synchronized @Nullable Object get(
      boolean supplied, boolean onClassPath, Consumer<String> info, Consumer<String> warn) {
    OtelEnvironment environment = new OtelEnvironment(System.getenv(), System.getProperties());
    String other = otherSdk(supplied, onClassPath);
    if (other != null) {
      if (environment.hasEndpoint() && LOGGED_REASONS.add(other)) {
        info.accept("The agent ignores the OTLP endpoint, because " + other + ".");
      }
      return null;
    }
    if (!tried) {
      tried = true;
      environment.whyIgnored().forEach(info);
      if (environment.asksForExport()) {
        sdk = SdkStarter.start(environment.overrides());
        if (environment.aimsAtGrpcPort()) {
          warn.accept(
              "The OTLP endpoint has port 4317, which is usually gRPC's, but the agent speaks only"
                  + " OTLP over HTTP. If nothing arrives, use the collector's port 4318.");
        }
      }
    }
    return sdk;
  }

  private static @Nullable String otherSdk(boolean supplied, boolean onClassPath) {
    if (supplied) {
      return "the SDK in dedup.opentelemetry takes our metrics and spans";
    }
    if (besideJavaAgent()) {
      return "OpenTelemetry's Java agent is attached, and takes our metrics and spans";
    }
    return onClassPath
        ? "the application has opentelemetry-sdk on its class path. That SDK gets our metrics and"
            + " spans only if it is the global one, or is handed over as dedup.opentelemetry;"
            + " Spring Boot's is not global. Micrometer gets the metrics either way"
        : null;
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
