package io.kafkadedup.agent.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AgentSettingsTest {
  private final Properties system = new Properties();

  @TempDir Path directory;

  @Test
  void argumentsBeatPropertiesBeatVariablesBeatTheFile() throws IOException {
    String file = file("topics=file\ngroups=file\nnamespace=file\ndedup.ttl=file");
    system.putAll(Map.of("dedup.topics", "property", "dedup.groups", "property", "ttl", "other"));
    Map<String, String> environment =
        Map.of("DEDUP_GROUPS", "variable", "DEDUP_NAMESPACE", " variable ", "DEDUP_CONFIG", file);

    assertThat(new AgentSettings(Map.of("topics", "argument"), system, environment).values())
        .isEqualTo(
            Map.of(
                "topics",
                "argument",
                "groups",
                "property",
                "namespace",
                "variable",
                "ttl",
                "file"));
  }

  @Test
  void aStrongerLocatorDisplacesAWeakerKey() {
    system.put("dedup.unique.key", "id");

    assertThat(new AgentSettings(Map.of("locator.class", "a.B"), system, Map.of()).values())
        .containsOnlyKeys("locator.class");
  }

  @Test
  void variablesCanSpellATopicsHyphensAndUnderscores() {
    Map<String, String> environment = Map.of("DEDUP_TOPIC_EU_NEW___ORDERS__V2_TTL", "5m");

    assertThat(new AgentSettings(Map.of(), system, environment).values())
        .containsOnlyKeys("topic.eu.new-orders_v2.ttl");
  }

  @Test
  void variablesThatKubernetesInventsAreSetAside() {
    AgentSettings settings =
        new AgentSettings(Map.of(), system, Map.of("DEDUP_REDIS_PORT", "tcp", "PATH", "/"));

    assertThat(settings.values()).isEmpty();
    assertThat(settings.unknownVariables()).containsExactly("DEDUP_REDIS_PORT");
  }

  @Test
  void theFileCanTurnItOff() throws IOException {
    Map<String, String> arguments = Map.of("config", file("enabled=FALSE"));

    assertThat(new AgentSettings(arguments, system, Map.of()).enabled()).isFalse();
  }

  @Test
  void aMistypedSwitchIsRefused() {
    assertThatThrownBy(() -> new AgentSettings(Map.of("enabled", "no"), system, Map.of()))
        .hasMessageContaining("true or false");
  }

  @Test
  void oneFileCannotNameAnother() throws IOException {
    Map<String, String> arguments = Map.of("config", file("config=other"));

    assertThatThrownBy(() -> new AgentSettings(arguments, system, Map.of()))
        .hasMessageContaining("cannot name another");
  }

  private String file(String content) throws IOException {
    return Files.writeString(directory.resolve("settings"), content).toString();
  }
}
