package io.kafkadedup.internal.config;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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

/** The values that a user gave, each parsed and checked alone, over the defaults. */
final class ParsedConfig {
  static final String TOPIC = "topic.";

  /** A list's element, as Spring Boot and Quarkus make a name of it from YAML. */
  private static final Pattern ELEMENT = Pattern.compile("(.+)[.\\[](\\d{1,6})]?");

  private static final Map<String, ConfigKey> KEYS = DedupConfigDef.configDef().configKeys();

  private final String prefix;
  private final Map<String, Object> configured = new TreeMap<>();

  /** The defaults that depend on another setting. */
  private final Map<String, Object> implied = new HashMap<>();

  private final Map<String, Map<String, Object>> byTopic = new TreeMap<>();

  /** By Kafka's names. Among the given ones they are hidden, as any may be a secret. */
  final Map<String, Object> journalClient = new TreeMap<>();

  ParsedConfig(Map<String, ?> configuration, String prefix) {
    this.prefix = prefix;
    Map<String, Map<Integer, Object>> lists = new TreeMap<>();
    // A consumer made from Properties may hold keys that are not text.
    for (Object key : new ArrayList<Object>(configuration.keySet())) {
      if (key instanceof String && ((String) key).startsWith(prefix)) {
        String name = ((String) key).substring(prefix.length());
        // Only get() tells Kafka that a key is known.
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
    if (get(DedupConfigDef.CACHE_METHOD).toString().equalsIgnoreCase("kafka")) {
      implied.put(DedupConfigDef.SCOPE, "partition");
    }
  }

  static boolean isKnown(String name) {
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
      String stray = secret ? null : ConfigWarnings.strayText(plain.toString().trim());
      throw stray == null ? e : new ConfigException(prefix + name, plain, "it " + stray);
    }
  }

  static boolean isList(String name) {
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
  String fullName(String name) {
    return prefix + name;
  }

  @Nullable Object optional(String name) {
    ConfigKey key = KEYS.get(name);
    return configured.getOrDefault(
        name, implied.getOrDefault(name, key == null ? null : key.defaultValue));
  }

  @Nullable Object optional(String name, String topic) {
    for (String own : TopicNameMatcher.of(topic, topics())) {
      Object value = requireNonNull(byTopic.get(own)).get(name);
      if (value != null) {
        return value;
      }
    }
    return optional(name);
  }

  Object get(String name) {
    return requireNonNull(optional(name));
  }

  Object get(String name, String topic) {
    return requireNonNull(optional(name, topic));
  }

  /** The topics that have settings of their own. */
  Set<String> topics() {
    return byTopic.keySet();
  }

  /** All that were given, those of topics included, by their names without the prefix. */
  Map<String, Object> configured() {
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
