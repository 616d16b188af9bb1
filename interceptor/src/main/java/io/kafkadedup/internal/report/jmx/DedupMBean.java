package io.kafkadedup.internal.report.jmx;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.report.CacheSizeSum;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import javax.management.Attribute;
import javax.management.AttributeList;
import javax.management.AttributeNotFoundException;
import javax.management.DynamicMBean;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanInfo;
import javax.management.ReflectionException;

/** A read-only MBean with the {@link MBeanAttribute}s of one {@link MBeanType}. Thread-safe. */
final class DedupMBean implements DynamicMBean {
  /** The caches that {@link MBeanAttribute#CACHE_SIZE} adds up. */
  final CacheSizeSum caches = new CacheSizeSum();

  private final Map<MBeanAttribute, LongAdder> counters = new EnumMap<>(MBeanAttribute.class);

  DedupMBean(MBeanType type) {
    for (MBeanAttribute attribute : MBeanAttribute.values()) {
      if (attribute.type == type) {
        counters.put(attribute, new LongAdder());
      }
    }
  }

  void add(MBeanAttribute attribute, long amount) {
    requireNonNull(counters.get(attribute)).add(amount);
  }

  @Override
  public Object getAttribute(String name) throws AttributeNotFoundException {
    for (MBeanAttribute attribute : counters.keySet()) {
      if (attribute.jmxName.equals(name)) {
        return valueOf(attribute);
      }
    }
    throw new AttributeNotFoundException("No such attribute: " + name);
  }

  private Object valueOf(MBeanAttribute attribute) {
    if (attribute == MBeanAttribute.CACHE_SIZE) {
      return caches.size();
    }
    long sum = requireNonNull(counters.get(attribute)).sum();
    if (attribute.isDuration()) {
      return sum / 1e9;
    }
    return sum;
  }

  @Override
  public AttributeList getAttributes(String[] names) {
    AttributeList found = new AttributeList();
    for (String name : names) {
      try {
        found.add(new Attribute(name, getAttribute(name)));
      } catch (AttributeNotFoundException expected) {
        // JMX specifies that the list leaves out what cannot be read.
      }
    }
    return found;
  }

  @Override
  public MBeanInfo getMBeanInfo() {
    MBeanAttributeInfo[] attributes =
        counters.keySet().stream().map(DedupMBean::describe).toArray(MBeanAttributeInfo[]::new);
    return new MBeanInfo(getClass().getName(), "kafka-dedup", attributes, null, null, null);
  }

  private static MBeanAttributeInfo describe(MBeanAttribute attribute) {
    return new MBeanAttributeInfo(
        attribute.jmxName,
        attribute.isDuration() ? "double" : "long",
        attribute.jmxName,
        /* isReadable= */ true,
        /* isWritable= */ false,
        /* isIs= */ false);
  }

  @Override
  public void setAttribute(Attribute attribute) throws AttributeNotFoundException {
    throw new AttributeNotFoundException("Read-only attribute: " + attribute.getName());
  }

  @Override
  public AttributeList setAttributes(AttributeList attributes) {
    return new AttributeList();
  }

  @Override
  public Object invoke(String operation, Object[] arguments, String[] signature)
      throws ReflectionException {
    throw new ReflectionException(new NoSuchMethodException(operation));
  }
}
