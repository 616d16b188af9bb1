package io.kafkadedup.agent.settings;

import io.kafkadedup.internal.facade.SettingsFacade;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Recognises the files that are given as {@code config} by mistake, by the names read from them.
 */
final class WrongFileDetector {
  private static final String EXPECTED = " Expected a properties file, with lines such as ttl=1h.";

  private WrongFileDetector() {}

  /** What the file is instead, to follow its path in a sentence. Null if that is not clear. */
  static @Nullable String describeIfWrongKind(String path, Map<String, String> content) {
    List<String> strangers =
        content.keySet().stream()
            .filter(name -> !AgentSettings.isKnown(AgentSettings.withoutPrefix(name)))
            .collect(Collectors.toList());
    Predicate<String> some = regex -> strangers.stream().anyMatch(name -> name.matches(regex));
    if (strangers.isEmpty()) {
      return null;
    } else if (some.test("\\{.*")) {
      return "is JSON." + EXPECTED;
    } else if (some.test("<.*")) {
      return "is XML." + EXPECTED;
    } else if (path.matches("(?i).*\\.ya?ml")
        || some.test("-|---")
        || (some.test("dedup|spring|redis|cache|unique|topic") && content.containsValue(""))) {
      return "is YAML." + EXPECTED;
    } else if (some.test("\\[.*]")) {
      return "has a [section], as an INI file does." + EXPECTED;
    } else if (some.test("export|DEDUP_.*")) {
      return "holds environment variables." + EXPECTED;
    } else if (some.test("(spring|quarkus|micronaut|mp\\.messaging)\\..*")) {
      return "holds an application's settings. Expected a file with those of kafka-dedup alone.";
    } else if (strangers.stream().anyMatch(SettingsFacade::isKafkaSetting)) {
      return "holds settings of Kafka's client. scan takes those with --command-config; config"
          + " and --config take those of kafka-dedup alone.";
    }
    return null;
  }
}
