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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AgentSettingsTest {
  private final Properties system = new Properties();

  @TempDir Path directory;

  @Test
  void argumentsBeatPropertiesBeatVariablesBeatTheFile() throws IOException {
    String file = file("topics=file\ngroups=file\nnamespace=file\ndedup.ttl=file");
    system.putAll(Map.of("dedup.topics", "property", "dedup.groups", "property", "ttl", "other"));
    Map<String, String> environment =
        Map.of("DEDUP_GROUPS", "variable", "DEDUP_NAMESPACE", " variable ", "DEDUP_CONFIG", file);

    assertThat(new AgentSettings("topics=argument", system, environment).values())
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

    assertThat(new AgentSettings("locator.class=a.B", system, Map.of()).values())
        .containsOnlyKeys("locator.class");
  }

  @Test
  void variablesCanSpellATopicsHyphensAndUnderscores() {
    Map<String, String> environment = Map.of("DEDUP_TOPIC_EU_NEW___ORDERS__V2_TTL", "5m");

    assertThat(new AgentSettings("", system, environment).values())
        .containsOnlyKeys("topic.eu.new-orders_v2.ttl");
  }

  @Test
  void variablesThatKubernetesInventsAreSetAside() {
    AgentSettings settings =
        new AgentSettings("", system, Map.of("DEDUP_REDIS_PORT", "tcp", "PATH", "/"));

    assertThat(settings.values()).isEmpty();
    assertThat(settings.warnings()).singleElement().asString().endsWith(": DEDUP_REDIS_PORT");
  }

  @Test
  void theFileCanTurnItOff() throws IOException {
    String arguments = "config=" + file("enabled=FALSE\nbootstrap.servers=h");

    assertThat(new AgentSettings(arguments, system, Map.of()).enabled()).isFalse();
  }

  @Test
  void aMistypedSwitchIsRefused() {
    assertThatThrownBy(() -> new AgentSettings("enabled=no", system, Map.of()))
        .hasMessageContaining("true or false");
  }

  @Test
  void oneFileCannotNameAnother() throws IOException {
    String arguments = "config=" + file("config=other");

    assertThatThrownBy(() -> new AgentSettings(arguments, system, Map.of()))
        .hasMessageContaining("cannot name another");
  }

  @ParameterizedTest
  @CsvSource({
    "action=count;dedup.action=drop, action, drop, dedup.action=drop wins",
    "dedup.action=drop;action=count, action, drop, dedup.action=drop wins",
    "ttl=1h;dedup.ttl=2h, ttl, 1h, . ttl=1h wins",
    "action=drop;action=count, action, count, action=count wins",
    "custom.pin=hunter1;custom.pin=hunter2, custom.pin, hunter2, The last custom.pin wins"
  })
  void ofTwoValuesInAFileTheWarningSaysWhichWins(
      String lines, String name, String value, String warning) throws IOException {
    AgentSettings settings = read("config=" + file(lines.replace(';', '\n')));

    assertThat(settings.values()).isEqualTo(Map.of(name, value));
    assertThat(settings.warnings()).singleElement().asString().contains(warning);
    assertThat(settings.warnings().toString()).doesNotContain("hunter");
  }

  @Test
  void twoValuesInTheArgumentsWarnToo() {
    assertThat(read("dedup.action=drop,action=count").warnings())
        .singleElement()
        .asString()
        .contains("the arguments", "action=count wins");
  }

  @Test
  void equalValuesAndOverridesAreNoCause() throws IOException {
    String file = file("ttl=1h\ndedup.ttl=1h\naction=tag\naction=drop");
    assertThat(read("action=count,config=" + file).warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          dedup:;  topics: orders;  unique.key: id      | is YAML
          topics:;  - orders;  - payments               | is YAML
          ---;topics: orders                            | is YAML
          {;  "topics": "orders";}                      | is JSON
          <?xml version="1.0"?>;<properties/>           | is XML
          [dedup];topics=orders                         | INI
          export DEDUP_TOPICS=orders                    | environment variables
          spring.kafka.consumer.properties.dedup.ttl=1h | an application's settings
          bootstrap.servers=h:9092;dedup.unique.key=id  | --command-config
          security.protocol=SSL                         | --command-config
          """)
  void aFileOfAnotherKindIsCalledWhatItIs(String lines, String kind) throws IOException {
    String file = file(lines.replace(';', '\n'));
    assertThatThrownBy(() -> read("config=" + file)).hasMessageContainingAll(file, kind);
  }

  @Test
  void yamlThatIsAlsoAPropertiesFileIsRead() throws IOException {
    Path file = Files.writeString(directory.resolve("dedup.yml"), "topics: [a, b]\nttl: 1h");
    assertThat(read("config=" + file).values()).isEqualTo(Map.of("topics", "[a, b]", "ttl", "1h"));
  }

  private AgentSettings read(String arguments) {
    return new AgentSettings(arguments, system, Map.of());
  }

  private String file(String content) throws IOException {
    return Files.writeString(directory.resolve("settings"), content).toString();
  }
}
