package io.kafkadedup.internal.config;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.kafkadedup.internal.Suggestions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.ConfigKey;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;

/**
 * The settings that the user gave, over the defaults. Each name and value has been validated on its
 * own; {@link ConfigValidator} checks them together. Names are without the prefix.
 */
public final class ParsedConfig {
  static final String TOPIC = "topic.";

  /** A list's element, as Spring Boot and Quarkus make a name of it from YAML. */
  private static final Pattern ELEMENT = Pattern.compile("(.+)[.\\[](\\d{1,6})]?");

  private static final Map<String, ConfigKey> KEYS = DedupConfigDef.configDef().configKeys();

  private final String prefix;
  private final Map<String, Object> configured = new TreeMap<>();

  /** The defaults that depend on another setting. */
  private final Map<String, Object> implied = new HashMap<>();

  private final Map<String, Map<String, Object>> byTopic = new TreeMap<>();

  /**
   * The {@code journal.client.*} settings, by Kafka's names. Any of them may be a secret, so {@link
   * #configured} holds a placeholder for each.
   */
  final Map<String, Object> journalClient = new TreeMap<>();

  ParsedConfig(Map<String, ?> configuration, String prefix) {
    this.prefix = prefix;
    Map<String, Map<Integer, Object>> lists = new TreeMap<>();
    // A consumer made from Properties may hold keys that are not text.
    for (Object key : new ArrayList<Object>(configuration.keySet())) {
      if (key instanceof String && ((String) key).startsWith(prefix)) {
        String name = ((String) key).substring(prefix.length());
        // Kafka's map records calls of get(), and warns of each key that nobody has read that way.
        Object value = configuration.get(key);
        Matcher element = ELEMENT.matcher(name);
        if (element.matches() && isList(element.group(1))) {
          lists
              .computeIfAbsent(element.group(1), list -> new TreeMap<>())
              .put(Integer.valueOf(element.group(2)), value);
        } else {
          read(name, value);
        }
      }
    }
    lists.forEach((name, elements) -> read(name, elements.values()));
    if (is(DedupConfigDef.CACHE_METHOD, CacheMethod.KAFKA.settingValue())) {
      implied.put(DedupConfigDef.SCOPE, "partition");
    }
  }

  public static boolean isKnown(String name) {
    return KEYS.containsKey(name)
        || perTopicSetting(name) != null
        || name.startsWith(DedupConfigDef.CUSTOM)
        || name.startsWith(DedupConfigDef.JOURNAL_CLIENT);
  }

  private void read(String name, @Nullable Object value) {
    if (name.equals(DedupConfigDef.OPENTELEMETRY)) {
      if (value instanceof CharSequence) {
        throw new ConfigException(prefix + name + " takes an OpenTelemetry object, not text");
      } else if (value != null) {
        configured.put(name, value);
      }
      return;
    }
    if (!isKnown(name)) {
      throw UnknownSettingErrors.refuse(prefix, name, KEYS.keySet());
    }
    if (value == null || name.startsWith(DedupConfigDef.CUSTOM)) {
      return;
    }
    String setting = perTopicSetting(name);
    if (name.startsWith(DedupConfigDef.JOURNAL_CLIENT)) {
      journalClient.put(name.substring(DedupConfigDef.JOURNAL_CLIENT.length()), value);
      configured.put(name, name.endsWith(JournalSettings.SERVERS) ? value : new Password("hidden"));
    } else if (setting == null) {
      configured.put(name, parse(name, name, value));
    } else {
      String topic = name.substring(TOPIC.length(), name.length() - setting.length() - 1);
      byTopic
          .computeIfAbsent(topic, t -> new HashMap<>())
          .put(setting, parse(name, setting, value));
    }
  }

  private Object parse(String name, String setting, Object value) {
    ConfigKey key = requireNonNull(KEYS.get(setting));
    // Code may give a Duration, a Pattern, a URI, an enum or a class where a file gives text.
    boolean textual = key.type == ConfigDef.Type.STRING || key.type == ConfigDef.Type.PASSWORD;
    Object plain = value;
    if (value instanceof Class) {
      plain = ((Class<?>) value).getName();
    } else if (value instanceof Collection && isList(setting)) {
      plain =
          ((Collection<?>) value).stream().map(String::valueOf).collect(Collectors.joining(","));
    } else if (textual && !(value instanceof Password)) {
      plain = value.toString();
    }
    try {
      Object parsed = ConfigDef.parseType(prefix + name, plain, key.type);
      if (key.validator != null) {
        key.validator.ensureValid(prefix + name, parsed);
      }
      return parsed;
    } catch (ConfigException e) {
      boolean secret = key.type == ConfigDef.Type.PASSWORD;
      String stray = secret ? null : Suggestions.strayText(plain.toString().trim());
      throw stray == null ? e : new ConfigException(prefix + name, plain, "it " + stray);
    }
  }

  public static boolean isList(String name) {
    return DedupConfigDef.LISTS.contains(requireNonNullElse(perTopicSetting(name), name));
  }

  private static @Nullable String perTopicSetting(String name) {
    for (String setting : DedupConfigDef.PER_TOPIC) {
      if (name.startsWith(TOPIC)
          && name.endsWith("." + setting)
          && name.length() > TOPIC.length() + setting.length() + 1) {
        return setting;
      }
    }
    return null;
  }

  /** The setting's name as the user writes it. */
  public String fullName(String name) {
    return prefix + name;
  }

  public @Nullable Object optional(String name) {
    ConfigKey key = KEYS.get(name);
    return configured.getOrDefault(
        name, implied.getOrDefault(name, key == null ? null : key.defaultValue));
  }

  /**
   * The value of a per-topic setting under the first of {@code topicNames} that overrides it, or
   * else its general value. Empty if it is unset.
   */
  public String topicValue(String name, List<String> topicNames) {
    for (String topicName : topicNames) {
      Object value = requireNonNull(byTopic.get(topicName)).get(name);
      if (value != null) {
        return (String) value;
      }
    }
    return Objects.toString(optional(name), "");
  }

  Object get(String name) {
    return requireNonNull(optional(name));
  }

  boolean is(String name, String choice) {
    return choice.equalsIgnoreCase((String) get(name));
  }

  <E extends Enum<E>> E choice(String name, Class<E> type) {
    return Enum.valueOf(type, ((String) get(name)).toUpperCase(Locale.ROOT));
  }

  Duration duration(String name) {
    return DurationParser.parse((String) get(name));
  }

  @Nullable NamePatterns patterns(String name) {
    String text = (String) optional(name);
    return text == null ? null : NamePatterns.parse(text);
  }

  /** Each NAME for which there is a setting {@code topic.NAME.*}. */
  public Set<String> topics() {
    return byTopic.keySet();
  }

  /**
   * All settings that the user gave, per-topic ones included, by their names without the prefix.
   */
  public Map<String, Object> configured() {
    Map<String, Object> all = new TreeMap<>(configured);
    all.remove(DedupConfigDef.OPENTELEMETRY);
    byTopic.forEach(
        (topic, own) -> own.forEach((name, value) -> all.put(TOPIC + topic + "." + name, value)));
    return all;
  }

  /** Lists the named settings and all that were given. A password prints as hidden. */
  String describe(List<String> always) {
    Map<String, Object> shown = configured();
    always.forEach(name -> shown.put(name, get(name)));
    return shown.entrySet().stream().map(Object::toString).collect(Collectors.joining(", "));
  }
}
