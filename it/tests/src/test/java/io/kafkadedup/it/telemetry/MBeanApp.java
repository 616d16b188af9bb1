package io.kafkadedup.it.telemetry;

import java.lang.management.ManagementFactory;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** Reads a topic, and prints {@code TYPE.ATTRIBUTE=VALUE;} for all that our MBeans show. */
final class MBeanApp {
  private MBeanApp() {}

  public static void main(String[] arguments) throws JMException {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    ObjectName ours = new ObjectName("io.kafkadedup:*");
    try (OpenConsumer consumer = new OpenConsumer(arguments)) {
      consumer.readToTheEnd();
      for (ObjectName name : server.queryNames(ours, null)) {
        for (MBeanAttributeInfo attribute : server.getMBeanInfo(name).getAttributes()) {
          Object value = server.getAttribute(name, attribute.getName());
          System.out.printf("%s.%s=%s;%n", name.getKeyProperty("type"), attribute.getName(), value);
        }
      }
    }
    System.out.println("left after close: " + server.queryNames(ours, null));
  }
}
