package io.kafkadedup.agent.settings;

import io.kafkadedup.internal.config.Definition;
import io.kafkadedup.internal.config.Settings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Settings merged from, strongest first: arguments, {@code -Ddedup.*}, {@code DEDUP_*} and the file
 * that {@code config} names. Reading them throws {@link BadSettingsException} if a source is
 * unreadable, but checks no value.
 */
public final class AgentSettings {
  private static final String ENABLED = "enabled";
  private static final String CONFIG = "config";
  private static final String VARIABLE_PREFIX = "DEDUP_";

  private final Map<String, String> values = new TreeMap<>();
  private final List<String> unknownVariables = new ArrayList<>();
  private final boolean enabled;

  AgentSettings(Map<String, String> arguments, Properties system, Map<String, String> environment) {
    addWeaker(arguments);
    addWeaker(fromProperties(system));
    addWeaker(fromVariables(environment));
    String path = values.remove(CONFIG);
    if (path != null) {
      addFile(path);
    }
    String switchedOn = values.remove(ENABLED);
    enabled = switchedOn == null || parseEnabled(switchedOn);
  }

  /** Takes the arguments as the agent gets them: {@code topics=orders,unique.key=order.id}. */
  public static AgentSettings read(String arguments) {
    return read(Arguments.parse(arguments));
  }

  /** Takes the arguments by name, with or without {@code dedup.}. */
  public static AgentSettings read(Map<String, String> arguments) {
    return new AgentSettings(arguments, System.getProperties(), System.getenv());
  }

  /**
   * The library's settings, without prefix. {@code enabled} and {@code config} are not among them.
   */
  public Map<String, String> values() {
    return Collections.unmodifiableMap(values);
  }

  public boolean enabled() {
    return enabled;
  }

  /** The {@code DEDUP_*} variables that name no setting, and were ignored. */
  public List<String> unknownVariables() {
    return Collections.unmodifiableList(unknownVariables);
  }

  /** Reads a value of {@code enabled}. */
  public static boolean parseEnabled(String text) {
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw new BadSettingsException(
          "Invalid value " + text + " for enabled: expected true or false.");
    }
    return Boolean.parseBoolean(text);
  }

  /** The setting that must give way when a stronger source has this one; at least itself. */
  public static String rivalOf(String name) {
    switch (name) {
      case "unique.key":
        return "locator.class";
      case "locator.class":
        return "unique.key";
      default:
        return name;
    }
  }

  static boolean isKnown(String name) {
    return name.equals(ENABLED) || name.equals(CONFIG) || Settings.isKnown(name);
  }

  static String withoutPrefix(String name) {
    return name.startsWith(Definition.PREFIX) ? name.substring(Definition.PREFIX.length()) : name;
  }

  private void addFile(String path) {
    try {
      if (path.isEmpty()) {
        throw new BadSettingsException("config needs the path of a properties file.");
      }
      addWeaker(PropertiesFile.read(path));
      if (values.remove(CONFIG) != null) {
        throw new BadSettingsException(path + " sets config, but one file cannot name another.");
      }
    } catch (BadSettingsException e) {
      // The off switch has to work when the file is what is broken.
      if (!"false".equalsIgnoreCase(values.get(ENABLED))) {
        throw e;
      }
    }
  }

  private void addWeaker(Map<String, String> source) {
    Map<String, String> stronger = Map.copyOf(values);
    for (Map.Entry<String, String> setting : source.entrySet()) {
      String name = withoutPrefix(setting.getKey());
      if (!stronger.containsKey(name) && !stronger.containsKey(rivalOf(name))) {
        values.put(name, setting.getValue().strip());
      }
    }
  }

  private static Map<String, String> fromProperties(Properties system) {
    Map<String, String> found = new TreeMap<>();
    for (String name : system.stringPropertyNames()) {
      if (name.startsWith(Definition.PREFIX)) {
        found.put(name, system.getProperty(name));
      }
    }
    return found;
  }

  private Map<String, String> fromVariables(Map<String, String> environment) {
    Map<String, String> found = new TreeMap<>();
    for (String variable : new TreeSet<>(environment.keySet())) {
      if (variable.startsWith(VARIABLE_PREFIX)) {
        String name = settingOf(variable);
        if (isKnown(name)) {
          found.put(name, environment.get(variable));
        } else {
          unknownVariables.add(variable);
        }
      }
    }
    return found;
  }

  /** Spells a topic's hyphens and underscores as Kafka's container images do. */
  private static String settingOf(String variable) {
    return variable
        .substring(VARIABLE_PREFIX.length())
        .toLowerCase(Locale.ROOT)
        .replace('_', '.')
        .replace("...", "-")
        .replace("..", "_");
  }
}
