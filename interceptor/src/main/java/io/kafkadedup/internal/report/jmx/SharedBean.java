package io.kafkadedup.internal.report.jmx;

import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import javax.management.InstanceAlreadyExistsException;
import javax.management.JMException;
import javax.management.ObjectName;

/**
 * An MBean that is registered while some consumer uses it; longer would pin our class loader. Its
 * counts are kept beyond that, so that they go on rising for a consumer that is made again.
 */
final class SharedBean<T> {
  private static final int MAX_IDLE = 1000;
  private static final Map<String, SharedBean<?>> REGISTERED = new HashMap<>();
  private static final Map<String, Object> IDLE = new LinkedHashMap<>();

  final T counts;
  private final String name;
  private final ObjectName registeredAs;
  private int users;

  private SharedBean(String name, T counts) {
    this.name = name;
    this.counts = counts;
    this.registeredAs = register(name, counts);
  }

  @SuppressWarnings("unchecked") // A name holds its type.
  static synchronized <T> SharedBean<T> acquire(BeanName beanName, Supplier<T> create) {
    String name = beanName.toString();
    SharedBean<T> bean = (SharedBean<T>) REGISTERED.get(name);
    if (bean == null) {
      T earlier = (T) IDLE.remove(name);
      bean = new SharedBean<>(name, earlier == null ? create.get() : earlier);
      REGISTERED.put(name, bean);
    }
    bean.users++;
    return bean;
  }

  void release() {
    synchronized (SharedBean.class) {
      if (--users > 0) {
        return;
      }
      REGISTERED.remove(name);
      IDLE.put(name, counts);
      if (IDLE.size() > MAX_IDLE) {
        IDLE.remove(IDLE.keySet().iterator().next());
      }
      try {
        ManagementFactory.getPlatformMBeanServer().unregisterMBean(registeredAs);
      } catch (JMException ignored) {
        // Somebody has removed it for us.
      }
    }
  }

  private static ObjectName register(String name, Object counts) {
    for (int copy = 1; ; copy++) {
      try {
        ObjectName free = new ObjectName(copy == 1 ? name : name + ",copy=" + copy);
        ManagementFactory.getPlatformMBeanServer().registerMBean(counts, free);
        return free;
      } catch (InstanceAlreadyExistsException expected) {
        // This library is in another class loader too, as for a second web application.
      } catch (JMException e) {
        throw new IllegalStateException(e);
      }
    }
  }
}
