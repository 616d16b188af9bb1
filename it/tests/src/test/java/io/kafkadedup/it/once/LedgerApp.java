package io.kafkadedup.it.once;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;

import io.kafkadedup.spring.OnceListeners;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.KafkaMessageListenerContainer;
import org.springframework.kafka.listener.MessageListener;

/**
 * A Spring application whose listener writes to a file when it begins and ends a record. Its
 * arguments are the file, its name, the topic, and the consumer's settings.
 */
public final class LedgerApp {
  private LedgerApp() {}

  public static void main(String[] arguments) {
    Path ledger = Path.of(arguments[0]);
    String name = arguments[1];
    Map<String, Object> settings = new HashMap<>();
    for (int i = 3; i < arguments.length; i++) {
      String[] parts = arguments[i].split("=", 2);
      settings.put(parts[0], parts[1]);
    }
    MessageListener<String, String> listener =
        record -> {
          append(ledger, "begin " + name + " " + record.key());
          work(record);
          append(ledger, "end " + name + " " + record.key());
        };
    ContainerProperties properties = new ContainerProperties(arguments[2]);
    properties.setMessageListener(listener);
    properties.setPollTimeout(100);
    GenericApplicationContext context = new GenericApplicationContext();
    context.registerBean(OnceListeners.class);
    context.registerBean(
        KafkaMessageListenerContainer.class,
        () ->
            new KafkaMessageListenerContainer<>(
                new DefaultKafkaConsumerFactory<>(settings), properties));
    context.refresh();
  }

  /** A slow order takes longer than {@code max.poll.interval.ms}. */
  private static void work(ConsumerRecord<String, String> record) {
    try {
      Thread.sleep(record.key().startsWith("slow") ? 1_500 : 2);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  static void append(Path ledger, String line) {
    try {
      Files.write(ledger, (line + "\n").getBytes(UTF_8), APPEND);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
