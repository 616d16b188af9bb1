package io.kafkadedup.spi;

import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Finds a record's id where {@code unique.key} cannot. Name the class in {@code locator.class}; it
 * needs a public constructor without arguments. Each consumer makes its own instance and calls it
 * from one thread at a time.
 */
public interface IdLocator {

  /** Called once, with the whole configuration of the consumer or transform. */
  default void configure(Map<String, ?> configuration) {}

  /**
   * Returns the record's id, or null if it has none. Text, bytes, numbers, UUIDs, lists and maps
   * are compared as they are when {@code unique.key} finds them. If this throws, the record has no
   * id. It must not change the record.
   */
  @Nullable Object locate(ConsumerRecord<?, ?> record);
}
