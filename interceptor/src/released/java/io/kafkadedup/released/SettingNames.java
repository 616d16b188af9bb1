package io.kafkadedup.released;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The settings that the product knows, found by offering it names. A family of settings has a star
 * for the part that the user chooses, as in {@code custom.*} and {@code topic.*.ttl}.
 *
 * <p>Some settings, such as {@code opentelemetry}, are in no {@code ConfigDef}. So every string
 * literal of the sources that could be a name is offered too.
 */
public final class SettingNames {
  private static final Pattern LITERAL = Pattern.compile("\"(?:dedup\\.)?([a-z][\\w.-]*)\"");
  private static final Pattern PER_TOPIC = Pattern.compile("^topic\\.[^.]+\\.");

  private final Set<String> known = new TreeSet<>();
  private final Consumer<String> configure;

  /**
   * @param defined the names in the {@code ConfigDef}
   * @param configure gives the product a setting of that name, with any value
   */
  public SettingNames(Set<String> defined, Consumer<String> configure, Path... sourceRoots)
      throws IOException {
    this.configure = configure;
    Set<String> candidates = new TreeSet<>(defined);
    for (Path root : sourceRoots) {
      candidates.addAll(literals(root));
    }
    candidates.removeIf(PER_TOPIC.asPredicate());
    // The order is alphabetical, so a family is found before its members.
    for (String name : candidates) {
      if (name.endsWith(".")) {
        addIfKnown(name + "*");
      } else if (addIfKnown(name)) {
        addIfKnown("topic.*." + name);
      }
    }
  }

  public Set<String> all() {
    return known;
  }

  /** Writes the names as {@link #all} does. */
  public Set<String> generalize(Collection<String> names) {
    return Set.copyOf(names.stream().map(this::generalize).toList());
  }

  private String generalize(String name) {
    return known.stream()
        .filter(family -> family.endsWith("*") && name.startsWith(family.replace("*", "")))
        .findFirst()
        .orElse(PER_TOPIC.matcher(name).replaceFirst("topic.*."));
  }

  private boolean addIfKnown(String name) {
    try {
      configure.accept(name.replace("*", "any"));
    } catch (RuntimeException e) {
      // Any other complaint is about the value, or about a setting that is missing.
      if (String.valueOf(e.getMessage()).contains("Unknown setting")) {
        return false;
      }
    }
    return known.add(generalize(name));
  }

  private static Set<String> literals(Path root) throws IOException {
    Set<String> literals = new TreeSet<>();
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        LITERAL.matcher(Files.readString(file)).results().forEach(m -> literals.add(m.group(1)));
      }
    }
    return literals;
  }
}
