package io.kafkadedup.it.support;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Where the build left its jars. It names the checkout and version in system properties. */
public final class Jars {
  private Jars() {}

  public static Path root() {
    return Path.of(requireNonNull(System.getProperty("project.root"), "project.root"));
  }

  public static Path thin() {
    return library("");
  }

  public static Path selfContained() {
    return library("-all");
  }

  public static Path agent() {
    return root().resolve("agent/target/kafka-dedup-agent.jar");
  }

  /** The jar or directory that a class came from. */
  public static Path of(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  public static String classPath(Path... entries) {
    return Arrays.stream(entries)
        .map(Path::toString)
        .collect(Collectors.joining(File.pathSeparator));
  }

  private static Path library(String suffix) {
    String version = System.getProperty("project.version");
    return root()
        .resolve("interceptor/target/kafka-dedup-interceptor-" + version + suffix + ".jar");
  }
}
