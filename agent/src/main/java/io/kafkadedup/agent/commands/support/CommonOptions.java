package io.kafkadedup.agent.commands.support;

import io.kafkadedup.agent.settings.AgentSettings;
import io.kafkadedup.agent.settings.PasswordRedactor;
import java.io.IOException;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import picocli.CommandLine.Option;

/** The options of every command. Most are short cuts to the agent's settings. */
public final class CommonOptions {
  public static final String SETTINGS_HELP =
      "The agent's settings, singly or as its whole argument. -Ddedup.NAME and DEDUP_NAME count"
          + " too.";

  private final Map<String, String> named = new LinkedHashMap<>();

  @Option(names = "--config", paramLabel = "FILE", description = "The agent's properties file.")
  void config(String path) {
    set("config", path);
  }

  @Option(
      names = {"--unique-key", "--key"},
      paramLabel = "KEY",
      description = "The id: order.id or header:event-id, say.")
  void uniqueKey(String key) {
    set("unique.key", key);
  }

  @Option(
      names = "--scope",
      paramLabel = "SCOPE",
      description = "Within what ids are compared: partition, topic (default) or namespace.")
  void scope(String scope) {
    set("scope", scope);
  }

  @Option(
      names = "--class-path",
      paramLabel = "JARS",
      description =
          "Jars and directories with your locator, deserializers or login modules. A Spring Boot jar will do.")
  private String classPath = "";

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "How long to wait for an answer (default: 15s).")
  public Duration timeout = Duration.ofSeconds(15);

  public void set(String name, String value) {
    named.put(name, value);
  }

  /** Merges all sources. The result is free to change, and its values are unchecked. */
  public Map<String, String> settings(List<String> arguments) {
    // The space keeps a backslash at the end of one value from escaping the comma.
    StringJoiner all = new StringJoiner(" ,");
    for (String argument : arguments) {
      if (!isSetting(argument)) {
        throw CommandException.usage(
            "Expected an option or NAME=VALUE, not " + argument + ". See --help.");
      }
      all.add(argument);
    }
    named.forEach((name, value) -> all.add(name + "=" + value.replace(",", "\\,")));
    AgentSettings settings = AgentSettings.read(all.toString());
    settings
        .warnings()
        .forEach(warning -> CommandOutput.printToStderr(PasswordRedactor.redact(warning)));
    return new HashMap<>(settings.values());
  }

  public static boolean isSetting(String argument) {
    return argument.contains("=");
  }

  /** Kafka and the library both look for the user's classes in the thread's loader. */
  public void useClassPath() throws IOException {
    Thread thread = Thread.currentThread();
    thread.setContextClassLoader(
        new URLClassLoader(UserClassPath.parse(classPath), thread.getContextClassLoader()));
  }
}
