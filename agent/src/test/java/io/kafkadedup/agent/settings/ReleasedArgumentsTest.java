package io.kafkadedup.agent.settings;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.config.DedupConfigDef;
import io.kafkadedup.released.ReleasedList;
import io.kafkadedup.released.SettingNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ReleasedArgumentsTest {
  private static final ReleasedList ARGUMENTS = new ReleasedList("arguments.txt");
  private static final Pattern NAME = Pattern.compile("(?:^|(?<!\\\\),)(?:dedup\\.)?([\\w.-]+)=");

  static List<String> lines() {
    return ARGUMENTS.lines();
  }

  @ParameterizedTest
  @MethodSource("lines")
  void everyListedLineIsStillAccepted(String line, @TempDir Path directory) throws IOException {
    Path file = Files.writeString(directory.resolve("settings"), "topics=a\nunique.key=id\n");

    assertThat(check(line.replace("FILE", file.toString())).enabled()).isTrue();
  }

  @Test
  void theArgumentsAreExactlyThoseListed() throws IOException {
    SettingNames names =
        new SettingNames(
            DedupConfigDef.configDef().names(),
            name -> check(name + "=x"),
            Path.of("src/main/java"),
            Path.of("../interceptor/src/main/java"));
    Set<String> present = new HashSet<>(names.all());
    // The library knows this name, but it takes an object, which no argument can be.
    present.remove("opentelemetry");
    List<String> listed =
        lines().stream()
            .flatMap(line -> NAME.matcher(line).results())
            .map(m -> m.group(1))
            .toList();

    ARGUMENTS.assertMatches(names.generalize(listed), present);
  }

  private static AgentSettings check(String arguments) {
    AgentSettings settings = new AgentSettings(arguments, new Properties(), Map.of());
    AgentSettingsValidator.check(settings.values());
    return settings;
  }
}
