package io.kafkadedup;

import java.lang.management.ManagementFactory;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.management.AttributeNotFoundException;
import javax.management.JMException;
import javax.management.ObjectName;
import javax.management.StandardMBean;

/** The MBean on which a Kafka consumer counts its rebalances and its partitions. */
public final class FakeRebalanceMetric implements AutoCloseable {
  private final Map<String, Double> attributes = new ConcurrentHashMap<>();
  private final String countAttribute;
  private final ObjectName name;

  public FakeRebalanceMetric(String clientId) {
    this(clientId, "rebalance-total");
  }

  /** Like Kafka, it replaces an MBean of the same name. */
  FakeRebalanceMetric(String clientIdInName, String countAttribute) {
    this.countAttribute = countAttribute;
    attributes.put(countAttribute, 0.0);
    attributes.put("assigned-partitions", 0.0);
    attributes.put("partition-revoked-latency-max", Double.NaN);
    attributes.put("partition-lost-latency-max", Double.NaN);
    try {
      name =
          new ObjectName(
              "kafka.consumer:type=consumer-coordinator-metrics,client-id=" + clientIdInName);
      Object bean =
          new StandardMBean(() -> {}, Runnable.class) {
            @Override
            public Object getAttribute(String asked) throws AttributeNotFoundException {
              if (!attributes.containsKey(asked)) {
                throw new AttributeNotFoundException(asked);
              }
              return attributes.get(asked);
            }
          };
      close();
      ManagementFactory.getPlatformMBeanServer().registerMBean(bean, name);
    } catch (JMException e) {
      throw new IllegalStateException(e);
    }
  }

  public void increment() {
    attributes.merge(countAttribute, 1.0, Double::sum);
  }

  /**
   * A rebalance that leaves so many partitions, and may have called the listener to revoke some.
   */
  void increment(int assigned, boolean revoked, boolean lost) {
    increment();
    set("assigned-partitions", assigned);
    if (revoked) {
      set("partition-revoked-latency-max", attributes.get(countAttribute));
    }
    set("partition-lost-latency-max", lost ? 0 : attributes.get("partition-lost-latency-max"));
  }

  void set(String attribute, double value) {
    attributes.put(attribute, value);
  }

  void remove(String attribute) {
    attributes.remove(attribute);
  }

  @Override
  public void close() {
    try {
      if (ManagementFactory.getPlatformMBeanServer().isRegistered(name)) {
        ManagementFactory.getPlatformMBeanServer().unregisterMBean(name);
      }
    } catch (JMException e) {
      throw new IllegalStateException(e);
    }
  }
}
