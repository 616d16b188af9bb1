package io.kafkadedup.it.agent.apps;

/** Prepares the JVM that our agent then finds. */
public final class EarlierAgent {
  private EarlierAgent() {}

  public static void premain(String task) throws ClassNotFoundException {
    switch (task) {
      // The JVM ignores this property on its command line.
      case "claim-java-8" -> System.setProperty("java.specification.version", "1.8");
      case "load-kafka" -> Class.forName("org.apache.kafka.clients.consumer.ConsumerConfig");
      default -> throw new IllegalArgumentException(task);
    }
  }
}
