package io.kafkadedup;

import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicInteger;
import javax.management.AttributeNotFoundException;
import javax.management.JMException;
import javax.management.ObjectName;
import javax.management.StandardMBean;

/** The MBean on which a Kafka consumer counts its rebalances. */
public final class FakeRebalanceMetric implements AutoCloseable {
  private final AtomicInteger count = new AtomicInteger();
  private final ObjectName name;

  public FakeRebalanceMetric(String clientId) {
    this(clientId, "rebalance-total");
  }

  FakeRebalanceMetric(String clientIdInName, String attribute) {
    try {
      name =
          new ObjectName(
              "kafka.consumer:type=consumer-coordinator-metrics,client-id=" + clientIdInName);
      Object bean =
          new StandardMBean(() -> {}, Runnable.class) {
            @Override
            public Object getAttribute(String asked) throws AttributeNotFoundException {
              if (!asked.equals(attribute)) {
                throw new AttributeNotFoundException(asked);
              }
              return count.doubleValue();
            }
          };
      ManagementFactory.getPlatformMBeanServer().registerMBean(bean, name);
    } catch (JMException e) {
      throw new IllegalStateException(e);
    }
  }

  public void increment() {
    count.incrementAndGet();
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
