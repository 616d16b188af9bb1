package io.kafkadedup.internal.config;

import org.apache.kafka.clients.consumer.ConsumerConfig;

/** Recognises the settings of Kafka's own consumer. */
public final class KafkaConfigNames {
  private KafkaConfigNames() {}

  public static boolean contains(String name) {
    // As it is initialised, ConsumerConfig loads its default classes through the context loader.
    // Under the agent that is the application's, which has another version of Kafka, or none.
    Thread thread = Thread.currentThread();
    ClassLoader context = thread.getContextClassLoader();
    thread.setContextClassLoader(ConsumerConfig.class.getClassLoader());
    try {
      return ConsumerConfig.configNames().contains(name);
    } finally {
      thread.setContextClassLoader(context);
    }
  }
}
