package io.kafkadedup.agent.boot;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A group of jars inside the agent's jar, in a directory under {@code parts/}. They are opened on
 * first use.
 */
public enum JarBundle {
  /** This module's classes, but for this package and the entry point. */
  AGENT,
  /** The self-contained jar. */
  LIBRARY,
  BYTEBUDDY,
  /** For checking settings and for the commands; consumers run on the application's own. */
  KAFKA,
  /** The API and a binding that writes to standard error. */
  SLF4J,
  /** The API, the SDK and the OTLP exporter. */
  OPENTELEMETRY,
  /** What only the commands need: picocli, jackson-core and Kafka's compression libraries. */
  COMMANDS;

  @GuardedBy("JarBundle.class")
  private static @Nullable NestedJar agentJar;

  @GuardedBy("this")
  @SuppressWarnings("ImmutableEnumChecker") // Set once, on first use.
  private @Nullable List<NestedJar> jars;

  synchronized List<NestedJar> jars() throws IOException {
    if (jars == null) {
      jars = agentJar().nested("parts/" + name().toLowerCase(Locale.ROOT) + "/");
    }
    return jars;
  }

  private static synchronized NestedJar agentJar() throws IOException {
    if (agentJar == null) {
      try {
        agentJar =
            NestedJar.open(
                new File(
                    JarBundle.class.getProtectionDomain().getCodeSource().getLocation().toURI()));
      } catch (URISyntaxException e) {
        throw new IOException(e);
      }
    }
    return agentJar;
  }
}
