package io.kafkadedup.internal.wiring;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.ParsedConfig;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;

/**
 * Reads the settings of a {@code Deduplicator}, and refuses those that would have no effect on it.
 */
public final class DeduplicatorSettings {
  private static final List<String> SUPPORTED =
      List.of(
          "cache.method",
          "namespace",
          "ttl",
          "cache.max.ids",
          "enable.cache.clear",
          "clear.cache.ms",
          "retry.base.wait",
          "retry.max.wait",
          "retry.timeout",
          "opentelemetry",
          "redis.uri",
          "redis.cluster",
          "redis.timeout",
          "redis.password.file",
          "redis.ca.file",
          "redis.sentinel.username",
          "redis.sentinel.password");

  private DeduplicatorSettings() {}

  public static DedupSettings read(Map<String, ?> configuration) {
    for (String name : configuration.keySet()) {
      if (ParsedConfig.isKnown(name) && !SUPPORTED.contains(name) && !name.startsWith("custom.")) {
        throw new ConfigException(
            String.format(
                "Setting %s does not apply to a Deduplicator. It takes %s.",
                name, String.join(", ", SUPPORTED)));
      }
    }
    String method = String.valueOf(configuration.get("cache.method")).trim();
    if (method.equalsIgnoreCase("compact") || method.equalsIgnoreCase("kafka")) {
      throw new ConfigException(
          "cache.method",
          method,
          "it cannot hold leases or results; a Deduplicator accepts in_memory, redis or the name"
              + " of your own IdCache");
    }
    return SettingsLoader.logWarnings(
        DedupSettings.forCache(new HashMap<>(configuration)), configuration);
  }
}
