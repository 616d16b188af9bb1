package io.kafkadedup.agent.settings;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.facade.SettingsFacade;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Settings merged from, strongest first: arguments, {@code -Ddedup.*}, {@code DEDUP_*} and the file
 * that {@code config} names. Reading them throws {@link BadSettingsException} if a source is
 * unreadable, but checks no value.
 */
public final class AgentSettings {
  private static final String ENABLED = SettingsFacade.ENABLED;
  private static final String CONFIG = "config";
  private static final String VARIABLE_PREFIX = "DEDUP_";

  private final Map<String, String> values = new TreeMap<>();
  private final List<String> warnings = new ArrayList<>();
  private final boolean enabled;

  AgentSettings(String arguments, Properties system, Map<String, String> environment) {
    addWeaker(AgentArgumentParser.parse(arguments));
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

  /**
   * Warnings about what was ignored: unknown environment variables, and settings that are given
   * twice.
   */
  public List<String> warnings() {
    return Collections.unmodifiableList(warnings);
  }

  /** Reads a value of {@code enabled}. */
  public static boolean parseEnabled(String text) {
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw new BadSettingsException(
          "Invalid value " + text + " for enabled: expected true or false.");
    }
    return Boolean.parseBoolean(text);
  }

  /**
   * The setting that is ignored when a stronger source has this one. For most, that is the setting
   * itself.
   */
  public static String exclusiveWith(String name) {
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
    return name.equals(CONFIG) || SettingsFacade.isKnown(name);
  }

  static String withoutPrefix(String name) {
    return name.startsWith(SettingsFacade.PREFIX)
        ? name.substring(SettingsFacade.PREFIX.length())
        : name;
  }

  private void addFile(String path) {
    try {
      if (path.isEmpty()) {
        throw new BadSettingsException("config needs the path of a properties file.");
      }
      ConfigSource file = PropertiesFile.source(path);
      addWeaker(file);
      String mistaken = WrongFileDetector.describeIfWrongKind(path, file.values());
      if (mistaken != null) {
        throw new BadSettingsException(path + " " + mistaken);
      }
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

  private void addWeaker(ConfigSource source) {
    Set<String> stronger = Set.copyOf(values.keySet());
    warnings.addAll(source.warnings(stronger));
    for (Map.Entry<String, String> setting : source.values().entrySet()) {
      String name = setting.getKey();
      if (!stronger.contains(name) && !stronger.contains(exclusiveWith(name))) {
        values.put(name, setting.getValue());
      }
    }
  }

  private static ConfigSource fromProperties(Properties system) {
    ConfigSource found = new ConfigSource("the system properties");
    for (String name : system.stringPropertyNames()) {
      if (name.startsWith(SettingsFacade.PREFIX)) {
        found.put(name, system.getProperty(name));
      }
    }
    return found;
  }

  private ConfigSource fromVariables(Map<String, String> environment) {
    ConfigSource found = new ConfigSource("the environment");
    List<String> unknown = new ArrayList<>();
    for (String variable : new TreeSet<>(environment.keySet())) {
      if (variable.startsWith(VARIABLE_PREFIX)) {
        String name = settingOf(variable);
        if (isKnown(name)) {
          found.put(name, requireNonNull(environment.get(variable)));
        } else {
          String meant = SettingsFacade.closestSetting(name);
          unknown.add(meant == null ? variable : variable + " (did you mean " + meant + "?)");
        }
      }
    }
    if (!unknown.isEmpty()) {
      warnings.add(
          "Ignoring environment variables that name no setting: " + String.join(", ", unknown));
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
