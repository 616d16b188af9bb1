package io.kafkadedup.internal.pipeline;

import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Set;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;

/**
 * Reads the number of rebalances from one consumer's MBean, which may be registered late or never.
 */
final class RebalanceMetric {
  /** Old clients have only the second. */
  private static final List<String> ATTRIBUTES = List.of("rebalance-total", "join-total");

  private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();
  private final ObjectName name;
  private @Nullable String attribute;
  private Object lastCount = 0.0;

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

  /** Reads the count, and returns whether it differs from the last one read. */
  boolean hasChanged() {
    try {
      if (attribute == null && server.isRegistered(name)) {
        attribute = ATTRIBUTES.stream().filter(this::has).findFirst().orElse(null);
      }
      Object before = lastCount;
      lastCount = attribute == null ? lastCount : server.getAttribute(name, attribute);
      return !before.equals(lastCount);
    } catch (JMException | RuntimeException e) {
      attribute = null;
      reset();
      return false;
    }
  }

  /** Forgets the last count, so that any but 0 is seen as a change. */
  void reset() {
    lastCount = 0.0;
  }

  /** Whether the last try found no count. */
  boolean isUnavailable() {
    return attribute == null;
  }

  private boolean has(String wanted) {
    try {
      return server.getAttribute(name, wanted) != null;
    } catch (JMException e) {
      return false;
    }
  }
}
