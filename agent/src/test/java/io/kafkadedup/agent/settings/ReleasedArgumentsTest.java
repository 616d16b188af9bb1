package io.kafkadedup.agent.settings;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

class ReleasedArgumentsTest {

  @ParameterizedTest
  @CsvFileSource(resources = "/released/arguments.txt", delimiter = '\t')
  void everyArgumentIsStillAccepted(String line, @TempDir Path directory) throws IOException {
    Path file = Files.writeString(directory.resolve("settings"), "topics=a\nunique.key=id\n");
    String arguments = line.replace("FILE", file.toString());

    AgentSettings settings = new AgentSettings(arguments, new Properties(), Map.of());

    AgentSettingsValidator.check(settings.values());
    assertThat(settings.enabled()).isTrue();
  }
}
