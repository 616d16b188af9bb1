package io.kafkadedup.internal.config;

import io.kafkadedup.internal.Suggestions;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.kafka.common.config.ConfigException;

/** Builds the error for a name that is not a setting, with the likely cause or the closest name. */
final class UnknownSettingErrors {
  private UnknownSettingErrors() {}

  static ConfigException refuse(String prefix, String name, Set<String> known) {
    return new ConfigException(
        "Unknown setting " + prefix + name + ". " + why(prefix, name, known));
  }

  private static String why(String prefix, String name, Set<String> known) {
    if (Suggestions.hasQuotes(name)) {
      return "Remove the quotes from its name.";
    } else if (name.startsWith(DedupConfigDef.PREFIX)) {
      return prefix.isEmpty()
          ? "Here the names have no prefix: leave out " + DedupConfigDef.PREFIX
          : "It has the prefix twice.";
    } else if (KafkaConfigNames.contains(name)) {
      return name + " is a setting of Kafka's client, not of kafka-dedup.";
    }
    List<String> candidates = new ArrayList<>(known);
    candidates.add(DedupConfigDef.OPENTELEMETRY);
    String accepted = "The settings are " + String.join(", ", known) + ".";
    if (name.startsWith(ParsedConfig.TOPIC)) {
      accepted = "A topic may set " + String.join(", ", DedupConfigDef.PER_TOPIC) + ".";
      int dot = name.indexOf('.', ParsedConfig.TOPIC.length());
      for (; dot > 0; dot = name.indexOf('.', dot + 1)) {
        for (String setting : DedupConfigDef.PER_TOPIC) {
          candidates.add(name.substring(0, dot + 1) + setting);
        }
      }
    }
    String meant = Suggestions.closest(name, candidates);
    return meant == null ? accepted : "Did you mean " + prefix + meant + "? " + accepted;
  }
}
