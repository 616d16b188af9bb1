package io.kafkadedup.agent.inject;

import static java.util.stream.Collectors.joining;

import io.kafkadedup.agent.settings.AgentSettings;
import io.kafkadedup.internal.facade.SettingsFacade;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Recognises the consumers that the agent must not filter, such as those of Kafka Streams or
 * Connect.
 */
final class ConsumerExclusions {
  static final String ENABLED = "dedup.enabled";
  static final String OTHER_GROUP = "its group does not match groups=";

  private ConsumerExclusions() {}

  /** Why to skip the consumer with this configuration and these interceptors, or null. */
  static @Nullable String reason(Map<String, ?> configuration, List<?> interceptors) {
    String group = text(configuration, "group.id");
    String enabled = text(configuration, ENABLED);
    String groups = groups(configuration);
    if (hasDedupInterceptor(interceptors)) {
      return "it configures DedupInterceptor itself, so the agent's settings do not apply";
    } else if (!enabled.isEmpty() && !AgentSettings.parseEnabled(enabled)) {
      return "it has dedup.enabled=false";
    } else if (configuration.containsKey("application.id")) {
      return "it belongs to Kafka Streams (it has application.id)";
    } else if (configuration.containsKey("metrics.context.connect.kafka.cluster.id")
        || configuration.containsKey("offset.storage.topic")) {
      return "it belongs to Kafka Connect";
    } else if (text(configuration, "client.id").endsWith("replication-consumer")) {
      return "it belongs to MirrorMaker 2";
    } else if (group.isEmpty()) {
      return "it has no group";
    } else if (group.endsWith("-schemahistory") || group.endsWith("-dbhistory")) {
      return "it reads Debezium's schema history";
    } else if (group.matches("spark-executor-.*|spark-kafka-.*-executor")
        || SettingsFacade.isCalledBySpark()) {
      return "it belongs to Spark";
    } else if (!groups.isEmpty() && !SettingsFacade.matches(groups, group)) {
      return OTHER_GROUP + groups;
    }
    return null;
  }

  /** The items of {@code groups} that miss the consumer's group, but look as if meant for it. */
  static List<String> nearMisses(Map<String, ?> configuration) {
    String groups = groups(configuration);
    return groups.isEmpty()
        ? List.of()
        : SettingsFacade.nearMisses(groups, text(configuration, "group.id"));
  }

  private static String groups(Map<String, ?> configuration) {
    Object given = configuration.get("dedup.groups");
    return given instanceof Collection
        ? ((Collection<?>) given).stream().map(String::valueOf).collect(joining(","))
        : text(configuration, "dedup.groups");
  }

  private static boolean hasDedupInterceptor(List<?> interceptors) {
    for (Object interceptor : interceptors) {
      // By the end of the name, because an application may have relocated it.
      if (interceptor.getClass().getName().endsWith("kafkadedup.DedupInterceptor")) {
        return true;
      }
    }
    return false;
  }

  private static String text(Map<String, ?> configuration, String name) {
    return Objects.toString(configuration.get(name), "").trim();
  }
}
