package io.kafkadedup.released;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** A file in the module's {@code src/test/resources/released}. */
public record ReleasedList(String fileName) {

  /** Its lines, without comments and empty lines. */
  public List<String> lines() {
    try {
      return Files.readAllLines(Path.of("src/test/resources/released", fileName)).stream()
          .filter(line -> !line.isEmpty() && !line.startsWith("#"))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Fails unless the product has exactly the listed names. */
  public void assertMatches(Collection<String> listed, Collection<String> present) {
    Set<String> differences = new TreeSet<>();
    listed.stream()
        .filter(name -> !present.contains(name))
        .forEach(name -> differences.add("\nlisted, but gone: " + name));
    present.stream()
        .filter(name -> !listed.contains(name))
        .forEach(name -> differences.add("\nnew, and not listed: " + name));

    assertThat(listed).as(fileName).isNotEmpty();
    assertThat(differences)
        .withFailMessage(
            "The product differs from released/%s (see docs/releasing.md):%s",
            fileName, String.join("", differences))
        .isEmpty();
  }
}
