package io.kafkadedup.agent.otel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;

/** Reads from the {@code OTEL_*} settings what to export, without loading any of the SDK. */
final class OtelEnvironment {
  private static final List<String> SIGNALS = List.of("metrics", "traces");
  private static final String OTLP = "otel.exporter.otlp.";
  private static final String PROTOCOL = "http/protobuf";
  private static final Pattern GRPC_PORT = Pattern.compile("\\w+://[^/]*:4317(/.*)?");

  private final Map<String, String> variables;
  private final Properties properties;

  OtelEnvironment(Map<String, String> variables, Properties properties) {
    this.variables = variables;
    this.properties = properties;
  }

  boolean hasEndpoint() {
    return SIGNALS.stream().anyMatch(this::hasEndpoint);
  }

  boolean asksForExport() {
    return !isDisabled() && SIGNALS.stream().anyMatch(this::exports);
  }

  /** A sentence for each setting that keeps something from an endpoint that is given. */
  List<String> whyIgnored() {
    if (hasEndpoint() && isDisabled()) {
      return List.of("The agent ignores the OTLP endpoint, because OTEL_SDK_DISABLED is true.");
    }
    List<String> reasons = new ArrayList<>();
    for (String signal : SIGNALS) {
      if (hasEndpoint(signal) && !exports(signal)) {
        String exporter = "otel." + signal + ".exporter";
        reasons.add(
            String.format(
                "The agent ignores the OTLP endpoint for %s, because %s is %s and not otlp.",
                signal, variable(exporter), get(exporter)));
      }
    }
    return reasons;
  }

  boolean aimsAtGrpcPort() {
    return SIGNALS.stream()
        .anyMatch(
            signal -> exports(signal) && GRPC_PORT.matcher(otlp(signal, "endpoint")).matches());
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
    return hasEndpoint(signal)
        && (exporters.isEmpty()
            || Arrays.stream(exporters.split(","))
                .anyMatch(e -> e.trim().equalsIgnoreCase("otlp")));
  }

  private boolean hasEndpoint(String signal) {
    return !otlp(signal, "endpoint").isEmpty();
  }

  private boolean isDisabled() {
    return get("otel.sdk.disabled").equalsIgnoreCase("true");
  }

  private String otlp(String signal, String name) {
    String own = get(OTLP + signal + "." + name);
    return own.isEmpty() ? get(OTLP + name) : own;
  }

  private String get(String property) {
    return properties.getProperty(property, variables.getOrDefault(variable(property), "")).trim();
  }

  private static String variable(String property) {
    return property.toUpperCase(Locale.ROOT).replace('.', '_');
  }
}
