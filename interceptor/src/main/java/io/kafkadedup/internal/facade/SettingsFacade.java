package io.kafkadedup.internal.facade;

import io.kafkadedup.internal.Suggestions;
import io.kafkadedup.internal.cache.redis.RedisConnectionRegistry;
import io.kafkadedup.internal.config.ConsumerFramework;
import io.kafkadedup.internal.config.DedupConfigDef;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.DurationParser;
import io.kafkadedup.internal.config.JournalSettings;
import io.kafkadedup.internal.config.KafkaConfigNames;
import io.kafkadedup.internal.config.NamePatterns;
import io.kafkadedup.internal.config.ParsedConfig;
import io.kafkadedup.internal.hint.PatternNearMisses;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** The library's knowledge of settings and consumers, for the agent. Names have no prefix. */
public final class SettingsFacade {
  /** What the names of settings start with in a consumer's configuration. */
  public static final String PREFIX = DedupConfigDef.PREFIX;

  public static final String ENABLED = DedupConfigDef.ENABLED;

  public static final String ONCE = DedupConfigDef.ONCE;
  public static final String ONCE_METHOD = DedupConfigDef.ONCE_METHOD;

  private SettingsFacade() {}

  public static boolean isKnown(String name) {
    return ParsedConfig.isKnown(name);
  }

  /** Whether the setting takes items that are separated by commas. */
  public static boolean isList(String name) {
    return ParsedConfig.isList(name);
  }

  /** Whether it is a setting of Kafka's consumer. */
  public static boolean isKafkaSetting(String name) {
    return KafkaConfigNames.contains(name);
  }

  /** The setting that a misspelt name was probably meant to be, or null. */
  public static @Nullable String closestSetting(String name) {
    return Suggestions.closest(name, DedupConfigDef.configDef().names());
  }

  /** Validates each name and value on its own, or throws a {@link ConfigException}. */
  public static void checkEach(Map<String, String> settings) {
    DedupSettings.checkEach(settings);
  }

  /** Throws a {@link ConfigException} unless any consumer with a group could start with them. */
  public static void checkComplete(Map<String, String> settings) {
    Map<String, String> plain = new HashMap<>(settings);
    // The agent filters only consumers that have a group, whose id is the default namespace.
    plain.putIfAbsent("namespace", "any");
    DedupSettings parsed = DedupSettings.forCache(plain);
    if (!plain.getOrDefault("redis.uri", "").isEmpty()) {
      RedisConnectionRegistry.check(parsed);
    }
    Map<String, String> prefixed = new HashMap<>();
    for (Map.Entry<String, String> setting : plain.entrySet()) {
      prefixed.put(PREFIX + setting.getKey(), setting.getValue());
    }
    DedupSettings.forConsumer(prefixed);
  }

  /** Parses a time such as {@code 90s}, or throws {@link IllegalArgumentException}. */
  public static Duration parseDuration(String text) {
    return DurationParser.parse(text);
  }

  /** Whether a value of {@code topics} or {@code groups} matches a name. */
  public static boolean matches(String patterns, String name) {
    return NamePatterns.parse(patterns).matches(name);
  }

  /** The items of such a value that do not match the name, but were probably meant to. */
  public static List<String> nearMisses(String patterns, String name) {
    return PatternNearMisses.find(NamePatterns.parse(patterns), name);
  }

  /** Whether a value of {@code topics} asks for a character that no topic's name can have. */
  public static boolean hasIllegalTopicCharacter(String patterns) {
    return NamePatterns.parse(patterns).hasIllegalTopicCharacter();
  }

  /** Whether a client id is that of one of the journal's own Kafka clients. */
  public static boolean isJournalClient(String clientId) {
    return clientId.startsWith(JournalSettings.CLIENT_PREFIX);
  }

  /** Whether it is Spark that is creating a consumer on this thread. */
  public static boolean isCalledBySpark() {
    return ConsumerFramework.calling() == ConsumerFramework.SPARK;
  }
}
