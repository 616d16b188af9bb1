package io.kafkadedup.agent.commands.scan;

import io.kafkadedup.agent.commands.support.CommandException;
import io.kafkadedup.agent.commands.support.KafkaErrors;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Deserializer;

/**
 * The deserializers that the consumer properties name, or none. They run outside the consumer, so
 * that the bytes are at hand and a bad record stops nothing.
 */
final class RecordDeserializer {
  private final Deserializer<?> keys;
  private final Deserializer<?> values;

  RecordDeserializer(Map<String, Object> settings) {
    keys = make(settings, "key.deserializer", true);
    values = make(settings, "value.deserializer", false);
  }

  private static Deserializer<?> make(Map<String, Object> settings, String name, boolean isKey) {
    String type = settings.getOrDefault(name, ByteArrayDeserializer.class.getName()).toString();
    try {
      Deserializer<?> deserializer =
          Class.forName(type.strip(), true, Thread.currentThread().getContextClassLoader())
              .asSubclass(Deserializer.class)
              .getConstructor()
              .newInstance();
      deserializer.configure(settings, isKey);
      return deserializer;
    } catch (ReflectiveOperationException | ClassCastException e) {
      throw CommandException.usage(
          "Cannot make the " + name + " " + type + ". Give its jars with --class-path.");
    } catch (KafkaException e) {
      throw KafkaErrors.ofSettings(e);
    }
  }

  /** Throws what the deserializers throw. */
  ConsumerRecord<?, ?> apply(ConsumerRecord<byte[], byte[]> raw) {
    return new ConsumerRecord<>(
        raw.topic(),
        raw.partition(),
        raw.offset(),
        raw.timestamp(),
        raw.timestampType(),
        raw.serializedKeySize(),
        raw.serializedValueSize(),
        raw.key() == null ? null : keys.deserialize(raw.topic(), raw.headers(), raw.key()),
        values.deserialize(raw.topic(), raw.headers(), raw.value()),
        raw.headers(),
        raw.leaderEpoch());
  }
}
