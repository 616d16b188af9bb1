package io.kafkadedup.agent.otel;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;

/** Reads from the {@code OTEL_*} settings what to export, without loading any of the SDK. */
final class Environment {
  private static final List<String> SIGNALS = List.of("metrics", "traces");
  private static final String OTLP = "otel.exporter.otlp.";
  private static final String PROTOCOL = "http/protobuf";

  private final Map<String, String> variables;
  private final Properties properties;

  Environment(Map<String, String> variables, Properties properties) {
    this.variables = variables;
    this.properties = properties;
  }

  boolean asksForExport() {
    return !get("otel.sdk.disabled").equalsIgnoreCase("true")
        && SIGNALS.stream().anyMatch(this::exports);
  }

  /**
   * The settings that win over the user's. Those may be meant for a fuller SDK, and one exporter or
   * propagator that is not here would stop all export.
   *
   * @throws IllegalArgumentException if the endpoint expects a protocol that is not here
   */
  Map<String, String> overrides() {
    Map<String, String> overrides = new HashMap<>();
    overrides.put("otel.logs.exporter", "none");
    overrides.put("otel.propagators", "none");
    for (String signal : SIGNALS) {
      overrides.put("otel." + signal + ".exporter", exports(signal) ? "otlp" : "none");
      overrides.put(OTLP + signal + ".protocol", PROTOCOL);
      String protocol = otlp(signal, "protocol");
      // Whatever takes OTLP as JSON over HTTP takes it as protobuf too.
      if (exports(signal) && !protocol.matches("(?i)|http/protobuf|http/json")) {
        throw new IllegalArgumentException(
            "OTEL_EXPORTER_OTLP_PROTOCOL is "
                + protocol
                + ", but the agent speaks only "
                + PROTOCOL
                + ". Set that, with the collector's HTTP endpoint (usually port 4318)");
      }
    }
    return overrides;
  }

  /** A signal without an endpoint is off, where the SDK would try localhost. */
  private boolean exports(String signal) {
    String exporters = get("otel." + signal + ".exporter");
    return !otlp(signal, "endpoint").isEmpty()
        && (exporters.isEmpty()
            || Arrays.stream(exporters.split(","))
                .anyMatch(e -> e.trim().equalsIgnoreCase("otlp")));
  }

  private String otlp(String signal, String name) {
    String own = get(OTLP + signal + "." + name);
    return own.isEmpty() ? get(OTLP + name) : own;
  }

  private String get(String property) {
    String variable = property.toUpperCase(Locale.ROOT).replace('.', '_');
    return properties.getProperty(property, variables.getOrDefault(variable, "")).trim();
  }
}
