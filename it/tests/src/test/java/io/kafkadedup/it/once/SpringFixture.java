package io.kafkadedup.it.once;

import static io.kafkadedup.it.consumer.Orders.until;

import io.kafkadedup.it.consumer.Orders;
import io.kafkadedup.spring.OnceListeners;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.MapPropertySource;
import org.springframework.kafka.annotation.EnableKafka;
import org.springframework.kafka.config.ConcurrentKafkaListenerContainerFactory;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.ContainerProperties.AckMode;
import org.springframework.kafka.listener.KafkaMessageListenerContainer;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/** A Spring application without Boot, which has the one bean and {@code dedup.once=true}. */
abstract class SpringFixture {
  @Configuration(proxyBeanMethods = false)
  @EnableKafka
  static class Annotations {}

  final Orders orders = new Orders();

  /** What the listener was given, as {@code ID@OFFSET}. */
  final List<String> given = new CopyOnWriteArrayList<>();

  final Map<String, Object> settings = new HashMap<>(orders.settings("dedup.once=true"));

  @AutoClose
  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();

  SpringFixture() {
    settings.remove("interceptor.classes");
    settings.remove("enable.auto.commit");
    context.registerBean(OnceListeners.class);
  }

  void record(ConsumerRecord<?, ?> record) {
    given.add(Orders.name(record));
  }

  /** A container that is a bean. It starts with the context. */
  KafkaMessageListenerContainer<String, String> container(AckMode mode, Object listener) {
    ContainerProperties properties = new ContainerProperties(orders.topic);
    properties.setMessageListener(listener);
    properties.setAckMode(mode);
    properties.setAckTime(50);
    properties.setPollTimeout(50);
    var container =
        new KafkaMessageListenerContainer<String, String>(
            new DefaultKafkaConsumerFactory<>(settings), properties);
    context.registerBean(
        "container" + context.getBeanDefinitionCount(),
        KafkaMessageListenerContainer.class,
        () -> container);
    return container;
  }

  /** Starts the context with a bean that has {@code @KafkaListener(topics = "${topic}")}. */
  void start(
      Object listener, Consumer<ConcurrentKafkaListenerContainerFactory<String, String>> change) {
    var factory = new ConcurrentKafkaListenerContainerFactory<String, String>();
    factory.setConsumerFactory(new DefaultKafkaConsumerFactory<>(settings));
    factory.getContainerProperties().setPollTimeout(50);
    change.accept(factory);
    context
        .getEnvironment()
        .getPropertySources()
        .addFirst(new MapPropertySource("test", Map.of("topic", orders.topic)));
    context.register(Annotations.class);
    context.registerBean(
        "kafkaListenerContainerFactory",
        ConcurrentKafkaListenerContainerFactory.class,
        () -> factory);
    context.registerBean("kafkaTemplate", KafkaTemplate.class, this::template);
    context.registerBean(ThreadPoolTaskScheduler.class);
    registerListener(listener);
    context.refresh();
  }

  @SuppressWarnings("unchecked")
  private <T> void registerListener(T listener) {
    context.registerBean("listener", (Class<T>) listener.getClass(), () -> listener);
  }

  KafkaTemplate<String, String> template() {
    return new KafkaTemplate<>(producers());
  }

  DefaultKafkaProducerFactory<String, String> producers() {
    return new DefaultKafkaProducerFactory<>(
        Map.of("bootstrap.servers", orders.broker.address()),
        new StringSerializer(),
        new StringSerializer());
  }

  void awaitCommit(long offset) {
    until(() -> orders.committed() == offset);
  }
}
