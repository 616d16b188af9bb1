package io.kafkadedup.internal.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Finds the topic that the NAME in {@code topic.NAME.ttl} stands for. Quarkus and environment
 * variables flatten a setting's name: {@code Order_Events} reaches us as {@code order.events}.
 */
public final class TopicNameMatcher {
  private TopicNameMatcher() {}

  /**
   * Whether the name can mean only this topic. Kafka refuses to create a topic that differs from an
   * existing one only in dots and underscores, but allows one that differs in hyphens or case.
   */
  public static boolean isExactMatch(String name, String topic) {
    return name.replace('_', '.').equals(topic.replace('_', '.'));
  }

  /** The names whose settings apply to the topic, the best match first. */
  static List<String> of(String topic, Set<String> names) {
    List<String> sure = new ArrayList<>();
    List<String> likely = new ArrayList<>();
    for (String name : names) {
      if (name.equals(topic)) {
        sure.add(0, name);
      } else if (isFlattened(name, topic)) {
        (isExactMatch(name, topic) ? sure : likely).add(name);
      }
    }
    return sure.isEmpty() ? likely : sure;
  }

  private static boolean isFlattened(String name, String topic) {
    boolean fits = name.length() == topic.length();
    for (int i = 0; fits && i < name.length(); i++) {
      char given = name.charAt(i);
      char real = topic.charAt(i);
      fits =
          given == real
              || given == Character.toLowerCase(real)
              || (given == '.' && (real == '_' || real == '-'));
    }
    return fits;
  }
}
