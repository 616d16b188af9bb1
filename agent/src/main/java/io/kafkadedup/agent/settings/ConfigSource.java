package io.kafkadedup.agent.settings;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * The settings from one source, such as the arguments or a file. If one is set twice, the last
 * value wins.
 */
final class ConfigSource {
  private final String where;
  private final Map<String, String> values = new LinkedHashMap<>();
  private final Map<String, String> spellings = new LinkedHashMap<>();
  private final Set<String> conflicting = new TreeSet<>();

  ConfigSource(String where) {
    this.where = where;
  }

  /** The name may have the prefix. */
  void put(String spelling, String value) {
    String name = AgentSettings.withoutPrefix(spelling);
    String earlier = values.put(name, value.strip());
    spellings.put(name, spelling);
    if (earlier != null && !earlier.equals(value.strip())) {
      conflicting.add(name);
    }
  }

  /** By names without the prefix. */
  Map<String, String> values() {
    return values;
  }

  /** Says which value wins, for each setting that has two and that no stronger source overrides. */
  List<String> warnings(Set<String> overridden) {
    List<String> warnings = new ArrayList<>();
    for (String name : conflicting) {
      if (!overridden.contains(name)) {
        boolean secret = name.matches("(redis|journal|custom)\\..*");
        warnings.add(
            String.format(
                "%s is set more than once in %s, with different values. %s wins.",
                name,
                where,
                secret
                    ? "The last " + spellings.get(name)
                    : spellings.get(name) + "=" + values.get(name)));
      }
    }
    return warnings;
  }
}
