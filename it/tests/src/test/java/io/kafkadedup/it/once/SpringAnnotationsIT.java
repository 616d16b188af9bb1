package io.kafkadedup.it.once;

import static io.kafkadedup.it.consumer.Orders.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.aopalliance.intercept.MethodInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.springframework.kafka.annotation.DltHandler;
import org.springframework.kafka.annotation.KafkaHandler;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.annotation.RetryableTopic;
import org.springframework.kafka.config.ConcurrentKafkaListenerContainerFactory;
import org.springframework.kafka.listener.ConsumerSeekAware;
import org.springframework.kafka.listener.ContainerProperties.AckMode;
import org.springframework.kafka.listener.KafkaListenerErrorHandler;
import org.springframework.kafka.transaction.KafkaTransactionManager;
import org.springframework.scheduling.annotation.Async;

/** Listeners with {@code @KafkaListener}: those that are guarded, and those that are refused. */
class SpringAnnotationsIT extends SpringFixture {
  private final List<String> seen = new CopyOnWriteArrayList<>();

  class Plain implements ConsumerSeekAware {
    @KafkaListener(id = "billing", idIsGroup = false, topics = "${topic}")
    void listen(ConsumerRecord<String, String> record) {
      record(record);
    }

    @Override
    public void onPartitionsAssigned(
        Map<TopicPartition, Long> offsets, ConsumerSeekCallback seeks) {
      seen.add("assigned");
    }
  }

  @Test
  void theApplicationsInterceptorCustomizerAdviceAndSeeksGoOnWorking() {
    settings.put("interceptor.classes", "io.kafkadedup.DedupInterceptor");
    orders.send("a", "a", "b");
    MethodInterceptor advice =
        call -> {
          if (call.getMethod().getName().equals("onMessage")) {
            seen.add("advised");
          }
          return call.proceed();
        };
    start(
        new Plain(),
        factory -> {
          factory.getContainerProperties().setAdviceChain(advice);
          factory.setContainerCustomizer(container -> seen.add("customized"));
          factory.setRecordInterceptor(
              (record, consumer) -> {
                seen.add("intercepted");
                return record;
              });
        });

    awaitCommit(3);
    assertThat(given).containsExactly("a@0", "b@2");
    assertThat(seen)
        .containsExactly(
            "customized",
            "assigned",
            "intercepted",
            "advised",
            "intercepted",
            "intercepted",
            "advised");
  }

  @Test
  void eachRecordsObservationIsStoppedOnce() {
    ObservationRegistry registry = ObservationRegistry.create();
    registry
        .observationConfig()
        .observationHandler(
            new ObservationHandler<>() {
              @Override
              public boolean supportsContext(Observation.Context any) {
                return true;
              }

              @Override
              public void onStop(Observation.Context any) {
                seen.add("stopped");
              }
            });
    context.registerBean(ObservationRegistry.class, () -> registry);
    orders.send("a", "a", "b");
    start(new Plain(), factory -> factory.getContainerProperties().setObservationEnabled(true));

    awaitCommit(3);
    assertThat(seen).containsExactly("assigned", "stopped", "stopped", "stopped");
  }

  class Values {
    @KafkaListener(topics = "${topic}", batch = "true")
    void listen(List<String> values) {
      given.addAll(values);
    }
  }

  @Test
  void aBatchOfValuesHasNoCopy() {
    orders.send("a", "a", "b");
    start(new Values(), factory -> {});

    awaitCommit(3);
    assertThat(given).containsExactly(orders.order(0, "a").value(), orders.order(0, "b").value());
  }

  class Polls {
    @KafkaListener(topics = "${topic}", batch = "true")
    void listen(ConsumerRecords<String, String> records) {
      records.forEach(SpringAnnotationsIT.this::record);
    }
  }

  @Test
  void aWholePollHasNoCopy() {
    orders.send("a", "a", "b");
    start(new Polls(), factory -> {});

    awaitCommit(3);
    assertThat(given).containsExactly("a@0", "b@2");
  }

  class Retrying {
    final AtomicBoolean isRepaired = new AtomicBoolean();
    final List<ConsumerRecord<String, String>> deadLetters = new CopyOnWriteArrayList<>();

    @RetryableTopic(attempts = "2")
    @KafkaListener(topics = "${topic}")
    void listen(ConsumerRecord<String, String> record) {
      boolean isRetry = !record.topic().equals(orders.topic);
      if (record.key().equals("late") ? !isRetry && record.offset() == 0 : !isRepaired.get()) {
        throw new IllegalStateException("It fails");
      }
      given.add(record.key() + (isRetry ? " retried" : "@" + record.offset()));
    }

    @DltHandler
    void keep(ConsumerRecord<String, String> record) {
      deadLetters.add(record);
    }
  }

  @Test
  void aRetryCountsForItsTopicAndADeadLetterThatIsReplayedTwiceRunsOnce() {
    orders.broker.createTopic(orders.topic + "-retry", 1, Map.of());
    orders.broker.createTopic(orders.topic + "-dlt", 1, Map.of());
    orders.send("late", "bad");
    Retrying listener = new Retrying();
    start(listener, factory -> {});
    until(() -> listener.deadLetters.size() == 1);
    listener.isRepaired.set(true);
    ConsumerRecord<String, String> dead = listener.deadLetters.get(0);
    var replay = new ProducerRecord<>(orders.topic, 0, dead.key(), dead.value(), dead.headers());
    orders.broker.send(List.of(replay, replay));
    orders.send("bad", "late");

    awaitCommit(6);
    assertThat(given).containsExactly("late retried", "bad@2");
  }

  class OptedOut {
    @KafkaListener(topics = "${topic}", properties = "dedup.once=false")
    String listen(ConsumerRecord<String, String> record) {
      record(record);
      return null;
    }
  }

  @Test
  void aListenerCanOptOut() {
    orders.send("a", "a");
    start(new OptedOut(), factory -> {});

    awaitCommit(2);
    assertThat(given).containsExactly("a@0", "a@1");
  }

  static class Asynchronous {
    @KafkaListener(id = "billing", topics = "${topic}")
    CompletableFuture<Void> listen(String value) {
      return new CompletableFuture<>();
    }
  }

  @KafkaListener(id = "billing", topics = "${topic}")
  static class Replying {
    @KafkaHandler
    String answer(String value) {
      return value;
    }
  }

  static class Detached {
    @Async
    @KafkaListener(id = "billing", topics = "${topic}")
    void listen(String value) {}
  }

  static class Swallowing {
    @KafkaListener(id = "billing", topics = "${topic}", errorHandler = "swallow")
    void listen(String value) {}
  }

  static class Committing {
    @KafkaListener(id = "billing", topics = "${topic}")
    void listen(String value, org.apache.kafka.clients.consumer.Consumer<?, ?> consumer) {}
  }

  @Test
  void anAsynchronousResultIsRefused() {
    assertRefused(new Asynchronous(), factory -> {}, "its method listen returns a result");
  }

  @Test
  void anAsyncMethodIsRefused() {
    assertRefused(new Detached(), factory -> {}, "is @Async");
  }

  @Test
  void aListenerWithoutAGroupIsRefused() {
    settings.remove("group.id");
    assertRefused(new Plain(), factory -> {}, "has no group.id");
  }

  @Test
  void aReplyIsRefused() {
    assertRefused(new Replying(), factory -> {}, "its method answer returns a result");
  }

  @Test
  void anErrorHandlerInTheListenerIsRefused() {
    settings.remove("dedup.unique.key");
    context.registerBean(
        "swallow", KafkaListenerErrorHandler.class, () -> (message, failure) -> "");
    assertRefused(new Swallowing(), factory -> {}, "an errorHandler of its own");
  }

  @Test
  void aCommitThroughTheConsumerIsRefused() {
    assertRefused(
        new Committing(),
        factory -> factory.getContainerProperties().setAckMode(AckMode.MANUAL),
        "takes no Acknowledgment");
  }

  @Test
  void aFilterIsRefused() {
    assertRefused(
        new Plain(),
        factory -> factory.setRecordFilterStrategy(record -> false),
        "RecordFilterStrategy");
  }

  @Test
  void aTransactionalContainerIsRefused() {
    var producers = producers();
    producers.setTransactionIdPrefix("tx-");
    assertRefused(
        new Plain(),
        factory ->
            factory
                .getContainerProperties()
                .setKafkaAwareTransactionManager(new KafkaTransactionManager<>(producers)),
        "its container runs transactions");
  }

  @Test
  void autoCommitIsRefused() {
    settings.put("enable.auto.commit", true);
    assertRefused(new Plain(), factory -> {}, "enable.auto.commit=true");
  }

  private void assertRefused(
      Object listener,
      Consumer<ConcurrentKafkaListenerContainerFactory<String, String>> change,
      String reason) {
    assertThatThrownBy(() -> start(listener, change))
        .rootCause()
        .hasMessageContaining("cannot guard the listener billing")
        .hasMessageContaining(reason);
  }
}
