package io.kafkadedup.it.frameworks;

import static io.kafkadedup.it.consumer.Orders.name;
import static io.kafkadedup.it.consumer.Orders.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.consumer.Orders;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.MapPropertySource;
import org.springframework.kafka.annotation.BackOff;
import org.springframework.kafka.annotation.DltHandler;
import org.springframework.kafka.annotation.EnableKafka;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.annotation.RetryableTopic;
import org.springframework.kafka.config.ConcurrentKafkaListenerContainerFactory;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.listener.AcknowledgingMessageListener;
import org.springframework.kafka.listener.BatchListenerFailedException;
import org.springframework.kafka.listener.BatchMessageListener;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.DeadLetterPublishingRecoverer;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.kafka.listener.KafkaMessageListenerContainer;
import org.springframework.kafka.listener.MessageListener;
import org.springframework.kafka.retrytopic.SameIntervalTopicReuseStrategy;
import org.springframework.kafka.support.Acknowledgment;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.util.backoff.FixedBackOff;

class SpringKafkaIT {
  private final Orders orders = new Orders();
  private final List<String> calls = new CopyOnWriteArrayList<>();
  private final ContainerProperties properties = new ContainerProperties(orders.topic);
  private final DefaultKafkaProducerFactory<String, String> producers =
      new DefaultKafkaProducerFactory<>(
          Map.of("bootstrap.servers", orders.broker.address()),
          new StringSerializer(),
          new StringSerializer());
  private final KafkaTemplate<String, String> template = new KafkaTemplate<>(producers);
  private KafkaMessageListenerContainer<String, String> container;

  @AfterEach
  void stop() {
    if (container != null) {
      container.stop();
    }
    producers.destroy();
  }

  @ParameterizedTest
  @CsvSource({"deliver, true", "deliver, false", "drop_committed, true", "drop_processed, true"})
  void theDefaultErrorHandlerRetriesAFailedRecord(String redelivery, boolean seeks) {
    orders.send("a", "b", "a", "b", "c");
    DefaultErrorHandler handler = new DefaultErrorHandler(new FixedBackOff(0, 5));
    handler.setSeekAfterError(seeks);
    start(
        (MessageListener<String, String>) record -> handle(record, "b@1", 2),
        handler,
        "dedup.redelivery=" + redelivery);

    until(() -> orders.committed() == 5);
    assertThat(calls).containsExactly("a@0", "b@1", "b@1", "b@1", "c@4");
  }

  @Test
  void aDeadLetterIsDeliveredWhenReplayedWithItsHeadersButNotWithout() {
    Orders dead = new Orders(orders.broker, orders.topic + "-dlt", orders.group + "-dlt");
    orders.broker.createTopic(dead.topic, 1, Map.of());
    orders.send("a");
    start(
        (MessageListener<String, String>) record -> handle(record, "a@0", 9),
        new DefaultErrorHandler(
            new DeadLetterPublishingRecoverer(template), new FixedBackOff(0, 0)));
    until(() -> orders.committed() == 1);

    List<ConsumerRecord<String, String>> letters = new ArrayList<>();
    try (var reader = dead.subscribe()) {
      until(() -> letters.addAll(reader.poll(Duration.ofMillis(50)).records(dead.partition())));
    }
    ConsumerRecord<String, String> letter = letters.get(0);
    orders.broker.send(
        List.of(
            orders.order(0, "a"),
            new ProducerRecord<>(orders.topic, 0, letter.key(), letter.value(), letter.headers())));

    until(() -> orders.committed() == 3);
    assertThat(calls).containsExactly("a@0", "a@2");
  }

  @Test
  void aBatchListenerResumesAtTheRecordThatFailed() {
    orders.send("a", "a", "b", "c", "b", "d");
    BatchMessageListener<String, String> listener =
        batch -> {
          for (ConsumerRecord<String, String> record : batch) {
            try {
              handle(record, "c@3", 1);
            } catch (IllegalStateException e) {
              throw new BatchListenerFailedException("failed", e, record);
            }
          }
        };
    start(listener, new DefaultErrorHandler(new FixedBackOff(0, 5)));

    until(() -> orders.committed() == 6);
    assertThat(calls).containsExactly("a@0", "b@2", "c@3", "c@3", "d@5");
  }

  @ParameterizedTest
  @CsvSource({"drop, a@0 b@2 c@4 d@5", "tag, a@0 a@1 b@2 b@3 c@4 d@5"})
  void outOfOrderAcksCommitAcrossDuplicates(String action, String delivered) {
    orders.send("a", "a", "b", "b", "c");
    List<Acknowledgment> acks = new CopyOnWriteArrayList<>();
    properties.setAckMode(ContainerProperties.AckMode.MANUAL);
    properties.setAsyncAcks(true);
    AcknowledgingMessageListener<String, String> listener =
        (record, ack) -> {
          acks.add(0, ack);
          calls.add(name(record));
        };
    start(listener, new DefaultErrorHandler(), "dedup.action=" + action);
    until(() -> calls.contains("c@4"));
    orders.send("d");

    acks.forEach(Acknowledgment::acknowledge);

    until(() -> orders.committed() == 5 && calls.contains("d@5"));
    assertThat(String.join(" ", calls)).isEqualTo(delivered);
  }

  @Configuration
  @EnableKafka
  static class Application {}

  static class RetriedListener {
    final List<String> calls = new CopyOnWriteArrayList<>();

    @RetryableTopic(
        attempts = "4",
        backOff = @BackOff(delay = 10),
        autoCreateTopics = "false",
        kafkaTemplate = "template",
        sameIntervalTopicReuseStrategy = SameIntervalTopicReuseStrategy.SINGLE_TOPIC)
    @KafkaListener(topics = "${topic}")
    void listen(ConsumerRecord<String, String> record) {
      calls.add(record.key() + (record.topic().contains("-retry") ? " again" : ""));
      if (record.key().equals("a")) {
        throw new IllegalStateException("a always fails");
      }
    }

    @DltHandler
    void giveUp(ConsumerRecord<String, String> record) {
      calls.add(record.key() + " dead");
    }
  }

  @Test
  void aRetryableTopicDeliversEachAttemptFromOneRetryTopic() {
    orders.broker.createTopic(orders.topic + "-retry", 1, Map.of());
    orders.broker.createTopic(orders.topic + "-dlt", 1, Map.of());
    orders.send("a", "a", "b");
    var factory = new ConcurrentKafkaListenerContainerFactory<String, String>();
    factory.setConsumerFactory(
        new DefaultKafkaConsumerFactory<>(
            orders.settings("dedup.namespace=" + orders.group, "dedup.scope=namespace")));
    factory.getContainerProperties().setPollTimeout(50);
    try (var context = new AnnotationConfigApplicationContext()) {
      context
          .getEnvironment()
          .getPropertySources()
          .addFirst(new MapPropertySource("test", Map.of("topic", orders.topic)));
      context.registerBean(
          "kafkaListenerContainerFactory",
          ConcurrentKafkaListenerContainerFactory.class,
          () -> factory);
      context.registerBean("template", KafkaTemplate.class, () -> template);
      context.register(ThreadPoolTaskScheduler.class, Application.class, RetriedListener.class);
      context.refresh();
      List<String> seen = context.getBean(RetriedListener.class).calls;

      until(() -> seen.contains("a dead") && seen.contains("b"));
      assertThat(seen)
          .containsExactlyInAnyOrder("a", "b", "a again", "a again", "a again", "a dead");
    }
  }

  /** Notes the call, and fails the first few for one record. */
  private void handle(ConsumerRecord<String, String> record, String failing, int failures) {
    calls.add(name(record));
    if (name(record).equals(failing) && Collections.frequency(calls, failing) <= failures) {
      throw new IllegalStateException("not this time");
    }
  }

  private void start(Object listener, DefaultErrorHandler handler, String... settings) {
    properties.setMessageListener(listener);
    properties.setPollTimeout(50);
    container =
        new KafkaMessageListenerContainer<>(
            new DefaultKafkaConsumerFactory<>(orders.settings(settings)), properties);
    container.setCommonErrorHandler(handler);
    container.start();
  }
}
