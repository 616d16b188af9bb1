package io.kafkadedup.connect;

import io.kafkadedup.internal.config.DedupConfigDef;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.wiring.SettingsLoader;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.ConfigKey;
import org.jspecify.annotations.Nullable;

/** The settings as a Connect worker validates them and hands them over. */
final class TransformSettings {
  private static final Set<String> CONNECT_SETTINGS =
      Set.of("type", "predicate", "negate", "plugin.version");

  /** The settings of which a transform accepts fewer values than a consumer. */
  private static final Set<String> RESTRICTED_SETTINGS = Set.of("redelivery", "groups");

  private TransformSettings() {}

  /** Null if the transform is turned off. */
  static @Nullable DedupSettings read(Map<String, ?> configuration) {
    Map<String, Object> ours = new HashMap<>(configuration);
    ours.keySet().removeAll(CONNECT_SETTINGS);
    return SettingsLoader.ofTransform(ours);
  }

  /** A worker checks these one by one, and lets others such as {@code topic.NAME.ttl} through. */
  static ConfigDef definition() {
    ConfigDef definition = new ConfigDef();
    for (ConfigKey key : DedupConfigDef.configDef().configKeys().values()) {
      definition.define(
          key.name,
          key.type,
          key.defaultValue,
          RESTRICTED_SETTINGS.contains(key.name)
              ? (name, value) -> checkAlone(key, value)
              : key.validator,
          key.importance,
          key.documentation);
    }
    return definition;
  }

  private static void checkAlone(ConfigKey key, @Nullable Object value) {
    if (value != null) {
      DedupSettings.forTransform(Map.of("unique.key", "id", key.name, value));
    }
  }
}
