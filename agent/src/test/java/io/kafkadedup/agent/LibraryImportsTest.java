package io.kafkadedup.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The agent reaches the library through one package, so that the rest of it is free to change. */
class LibraryImportsTest {
  private static final Pattern INTERNAL = Pattern.compile("io\\.kafkadedup\\.internal\\.([\\w.]+)");

  @Test
  void theAgentUsesOnlyTheFacadeAndFourValueTypes() throws IOException {
    Set<String> used = new TreeSet<>();
    try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        INTERNAL.matcher(Files.readString(file)).results().forEach(use -> used.add(use.group(1)));
      }
    }

    assertThat(used)
        .filteredOn(name -> !name.startsWith("facade."))
        .containsExactly("CacheFailure", "FieldHeuristics", "Fingerprint", "UserText");
  }
}
