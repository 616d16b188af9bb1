package io.kafkadedup.it.agent;

import io.kafkadedup.it.support.Jvm;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** An installed JDK. Asking for one that is missing fails the test, and says how to get it. */
record Jdk(Path home, int version) {
  private static final int OLDEST_SUPPORTED = 11;
  private static final int NEWEST_LTS = 25;
  private static final String PROPERTY = "test.jdks";
  private static final Pattern VERSION = Pattern.compile(" version \"(?:1\\.)?(\\d+)");

  private static List<Jdk> installed;

  static Jdk oldestSupported() {
    return installed().stream()
        .filter(jdk -> jdk.version == OLDEST_SUPPORTED)
        .findFirst()
        .orElseThrow(() -> missing("JDK " + OLDEST_SUPPORTED, OLDEST_SUPPORTED));
  }

  static Jdk newest() {
    return installed().stream()
        .filter(jdk -> jdk.version >= NEWEST_LTS)
        .max(Comparator.comparingInt(Jdk::version))
        .orElseThrow(() -> missing("JDK " + NEWEST_LTS + " or later", NEWEST_LTS));
  }

  /** Those that the property names come first, and so win over others of their version. */
  private static synchronized List<Jdk> installed() {
    if (installed == null) {
      installed =
          Stream.concat(named(), conventionalHomes().flatMap(home -> at(home).stream())).toList();
    }
    return installed;
  }

  private static Stream<Jdk> named() {
    return Stream.of(System.getProperty(PROPERTY, "").split(File.pathSeparator))
        .filter(home -> !home.isEmpty())
        .map(
            home ->
                at(Path.of(home))
                    .orElseThrow(
                        () ->
                            new AssertionError(
                                "-D%s names %s, which has no bin/java that runs."
                                    .formatted(PROPERTY, home))));
  }

  private static Stream<Path> conventionalHomes() {
    Path running = Path.of(System.getProperty("java.home"));
    Path user = Path.of(System.getProperty("user.home"));
    // On macOS, a JDK's home is two levels inside its directory.
    Path inside = Path.of(running.endsWith("Contents/Home") ? "Contents/Home" : "");
    Path siblings = running.endsWith("Contents/Home") ? running.getParent().getParent() : running;

    List<Path> homes = new ArrayList<>();
    children(siblings.getParent()).forEach(directory -> homes.add(directory.resolve(inside)));
    homes.addAll(children(user.resolve(".sdkman/candidates/java")));
    homes.addAll(children(user.resolve(".jdks")));
    return homes.stream();
  }

  private static List<Path> children(Path directory) {
    if (!Files.isDirectory(directory)) {
      return List.of();
    }
    try (Stream<Path> children = Files.list(directory)) {
      return children.sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Asks {@code java} itself, because not every JDK has a {@code release} file. */
  private static Optional<Jdk> at(Path home) {
    if (!Files.isExecutable(home.resolve("bin/java"))) {
      return Optional.empty();
    }
    try (Jvm jvm = new Jvm(home, Map.of(), List.of("-version"))) {
      jvm.awaitExit();
      Matcher version = VERSION.matcher(jvm.output());
      return version.find()
          ? Optional.of(new Jdk(home, Integer.parseInt(version.group(1))))
          : Optional.empty();
    }
  }

  private static AssertionError missing(String wanted, int version) {
    return new AssertionError(
        """
        -Pfull needs %1$s. Install it with your package manager, with SDKMAN! or with
          micromamba create -p DIRECTORY -c conda-forge openjdk=%2$d
        Unless it is then beside the JDK that runs Maven, in ~/.sdkman/candidates/java or in \
        ~/.jdks, add -D%3$s=DIRECTORY. Found: %4$s"""
            .formatted(wanted, version, PROPERTY, installed()));
  }
}
