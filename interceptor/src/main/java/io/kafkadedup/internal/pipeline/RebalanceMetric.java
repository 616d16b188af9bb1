package io.kafkadedup.internal.pipeline;

import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Set;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;

/** Reads one consumer's coordinator MBean, which may be registered late or never. */
final class RebalanceMetric {
  /** Old clients have only the second. */
  private static final List<String> COUNT_ATTRIBUTES = List.of("rebalance-total", "join-total");

  private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();
  private final ObjectName name;
  private @Nullable String countAttribute;
  private double lastCount;

  RebalanceMetric(ObjectName name) {
    this.name = name;
  }

  /** The name itself or, if it is a pattern, the registered names that match it. */
  static Set<ObjectName> names(String text) {
    try {
      ObjectName name = new ObjectName(text);
      return name.isPattern()
          ? ManagementFactory.getPlatformMBeanServer().queryNames(name, null)
          : Set.of(name);
    } catch (JMException | RuntimeException e) {
      return Set.of();
    }
  }

  /** Reads the count, and returns how many rebalances there have been since the last read. */
  int newRebalances() {
    if (countAttribute == null && server.isRegistered(name)) {
      countAttribute =
          COUNT_ATTRIBUTES.stream().filter(a -> get(a) != null).findFirst().orElse(null);
    }
    Double count = countAttribute == null ? null : get(countAttribute);
    if (count == null) {
      countAttribute = null;
      reset();
      return 0;
    }
    int change = (int) Math.abs(count - lastCount);
    lastCount = count;
    return change;
  }

  /** Forgets the last count, so that any but 0 is seen as a change. */
  void reset() {
    lastCount = 0;
  }

  /** Whether the last try found no count. */
  boolean isUnavailable() {
    return countAttribute == null;
  }

  boolean isRegistered() {
    return server.isRegistered(name);
  }

  /** Null if the MBean or the attribute is missing. */
  @Nullable Double get(String attribute) {
    try {
      return ((Number) server.getAttribute(name, attribute)).doubleValue();
    } catch (JMException | RuntimeException e) {
      return null;
    }
  }
}
