package io.kafkadedup.agent.otel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OtelEnvironmentTest {
  private static final String ENDPOINT = "OTEL_EXPORTER_OTLP_ENDPOINT=http://127.0.0.1:1";

  private final Properties properties = new Properties();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "OTEL_SERVICE_NAME=billing",
        "OTEL_EXPORTER_OTLP_ENDPOINT=",
        "OTEL_EXPORTER_OTLP_LOGS_ENDPOINT=http://127.0.0.1:1",
        ENDPOINT + " OTEL_SDK_DISABLED=TRUE",
        ENDPOINT + " OTEL_METRICS_EXPORTER=none OTEL_TRACES_EXPORTER=zipkin"
      })
  void asksForNoExport(String variables) {
    assertThat(environment(variables).asksForExport()).isFalse();
  }

  @Test
  void aSystemPropertyWinsOverItsVariable() {
    properties.setProperty("otel.sdk.disabled", "false");
    assertThat(environment(ENDPOINT + " OTEL_SDK_DISABLED=true").asksForExport()).isTrue();
  }

  @Test
  void aSignalWithoutAnEndpointIsOff() {
    assertThat(environment("OTEL_EXPORTER_OTLP_METRICS_ENDPOINT=http://127.0.0.1:1").overrides())
        .containsEntry("otel.metrics.exporter", "otlp")
        .containsEntry("otel.traces.exporter", "none")
        .containsEntry("otel.logs.exporter", "none");
  }

  @Test
  void exportersThatAreNotCarriedAreLeftOut() {
    assertThat(environment(ENDPOINT + " OTEL_METRICS_EXPORTER=prometheus,otlp").overrides())
        .containsEntry("otel.metrics.exporter", "otlp");
  }

  @Test
  void grpcIsRefusedWithWhatToSet() {
    assertThatIllegalArgumentException()
        .isThrownBy(environment(ENDPOINT + " OTEL_EXPORTER_OTLP_PROTOCOL=grpc")::overrides)
        .withMessageContainingAll("grpc", "http/protobuf");
  }

  @Test
  void saysWhichSettingKeepsWhatFromTheEndpoint() {
    assertThat(environment(ENDPOINT + " OTEL_SDK_DISABLED=true").whyIgnored())
        .singleElement()
        .asString()
        .contains("OTEL_SDK_DISABLED is true");
    assertThat(environment(ENDPOINT + " OTEL_METRICS_EXPORTER=prometheus").whyIgnored())
        .singleElement()
        .asString()
        .contains("for metrics", "OTEL_METRICS_EXPORTER is prometheus");
  }

  @ParameterizedTest
  @ValueSource(strings = {ENDPOINT, "OTEL_SDK_DISABLED=true", "OTEL_METRICS_EXPORTER=none"})
  void saysNothingWhereNoEndpointIsIgnored(String variables) {
    assertThat(environment(variables).whyIgnored()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "OTEL_EXPORTER_OTLP_ENDPOINT=http://127.0.0.1:4317, true",
    "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=https://[::1]:4317/v1/traces, true",
    "OTEL_EXPORTER_OTLP_ENDPOINT=http://127.0.0.1:4318, false",
    "OTEL_EXPORTER_OTLP_ENDPOINT=http://127.0.0.1:43170, false",
    "OTEL_EXPORTER_OTLP_ENDPOINT=http://127.0.0.1/tenant:4317, false",
    "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=http://127.0.0.1:4317 OTEL_TRACES_EXPORTER=none, false"
  })
  void knowsTheGrpcPort(String variables, boolean expected) {
    assertThat(environment(variables).aimsAtGrpcPort()).isEqualTo(expected);
  }

  private OtelEnvironment environment(String variables) {
    Map<String, String> parsed = new HashMap<>();
    for (String variable : variables.split(" ", -1)) {
      String[] parts = variable.split("=", 2);
      parsed.put(parts[0], parts[1]);
    }
    return new OtelEnvironment(parsed, properties);
  }
}
