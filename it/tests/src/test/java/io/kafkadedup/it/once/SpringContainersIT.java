package io.kafkadedup.it.once;

import static io.kafkadedup.it.consumer.Orders.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.RedisServer;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.listener.AcknowledgingMessageListener;
import org.springframework.kafka.listener.BatchAcknowledgingMessageListener;
import org.springframework.kafka.listener.BatchListenerFailedException;
import org.springframework.kafka.listener.BatchMessageListener;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.ContainerProperties.AckMode;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.kafka.listener.KafkaMessageListenerContainer;
import org.springframework.kafka.listener.MessageListener;
import org.springframework.kafka.requestreply.ReplyingKafkaTemplate;
import org.springframework.kafka.support.Acknowledgment;
import org.springframework.util.backoff.FixedBackOff;

/** Guarded listeners under each ack mode, with failures, workers and a slow consumer. */
class SpringContainersIT extends SpringFixture {
  private final AtomicBoolean hasFailed = new AtomicBoolean();
  private final List<String> givenUp = new CopyOnWriteArrayList<>();

  private DefaultErrorHandler givingUpAtOnce() {
    return new DefaultErrorHandler(
        (record, failure) -> givenUp.add(record.key() + "@" + record.offset()),
        new FixedBackOff(0, 0));
  }

  private void failOnce(ConsumerRecord<?, ?> record, String id) {
    if (record.key().equals(id) && !hasFailed.getAndSet(true)) {
      throw new IllegalStateException("It fails once");
    }
  }

  @ParameterizedTest
  @EnumSource(AckMode.class)
  void aRecordListenerRunsOnceAndTheLastCopiesAreCommitted(AckMode mode) {
    orders.send("a", "a", "b", "b", "a");
    AcknowledgingMessageListener<String, String> listener =
        (record, acknowledgment) -> {
          record(record);
          failOnce(record, "b");
          if (acknowledgment != null) {
            acknowledgment.acknowledge();
          }
        };
    container(mode, listener);
    context.refresh();

    awaitCommit(5);
    assertThat(given).containsExactly("a@0", "b@2", "b@2");
  }

  @ParameterizedTest
  @EnumSource(names = {"BATCH", "MANUAL", "MANUAL_IMMEDIATE"})
  void aBatchListenerGetsNoCopyAndIsNotCalledForABatchOfThem(AckMode mode) {
    orders.send("a", "a", "b");
    AtomicInteger calls = new AtomicInteger();
    BatchAcknowledgingMessageListener<String, String> listener =
        (records, acknowledgment) -> {
          calls.incrementAndGet();
          records.forEach(this::record);
          if (acknowledgment != null) {
            acknowledgment.acknowledge();
          }
        };
    container(mode, listener);
    context.refresh();
    awaitCommit(3);
    orders.send("b", "a");

    awaitCommit(5);
    assertThat(given).containsExactly("a@0", "b@2");
    assertThat(calls).hasValue(1);
  }

  @Test
  void theErrorHandlerGivesUpOnTheRecordThatAnIndexMeantAndItsResendRuns() {
    orders.send("a", "a", "a", "bad", "b", "bad");
    BatchMessageListener<String, String> listener =
        records -> {
          for (int i = 0; i < records.size(); i++) {
            if (records.get(i).offset() == 3) {
              throw new BatchListenerFailedException("It is bad", i);
            }
            record(records.get(i));
          }
        };
    container(AckMode.BATCH, listener).setCommonErrorHandler(givingUpAtOnce());
    context.refresh();

    awaitCommit(6);
    assertThat(givenUp).containsExactly("bad@3");
    assertThat(given).containsExactly("a@0", "b@4", "bad@5");
  }

  @Test
  void aBatchIsAcknowledgedAndRejectedByTheListenersOwnIndexes() {
    orders.send("a", "a", "b", "c", "d", "c");
    BatchAcknowledgingMessageListener<String, String> listener =
        (records, acknowledgment) -> {
          records.forEach(this::record);
          if (!hasFailed.getAndSet(true)) {
            acknowledgment.nack(2, Duration.ZERO);
          } else {
            acknowledgment.acknowledge(0);
            acknowledgment.acknowledge(1);
          }
        };
    container(AckMode.MANUAL_IMMEDIATE, listener);
    context.refresh();
    awaitCommit(6);
    orders.send("b", "d");

    awaitCommit(8);
    assertThat(given).containsExactly("a@0", "b@2", "c@3", "d@4", "c@3", "d@4");
  }

  @Test
  void aRejectedRecordRunsAgain() {
    orders.send("a", "a");
    AcknowledgingMessageListener<String, String> listener =
        (record, acknowledgment) -> {
          record(record);
          if (hasFailed.getAndSet(true)) {
            acknowledgment.acknowledge();
          } else {
            acknowledgment.nack(Duration.ZERO);
          }
        };
    container(AckMode.MANUAL, listener);
    context.refresh();

    awaitCommit(2);
    assertThat(given).containsExactly("a@0", "a@0");
  }

  @Test
  void aRejectedRecordRunsAgainThoughItIsAcknowledgedAfterwards() {
    orders.send("a");
    AcknowledgingMessageListener<String, String> listener =
        (record, acknowledgment) -> {
          record(record);
          if (!hasFailed.getAndSet(true)) {
            acknowledgment.nack(Duration.ZERO);
          }
          acknowledgment.acknowledge();
        };
    container(AckMode.MANUAL, listener);
    context.refresh();
    orders.send("b");

    awaitCommit(2);
    assertThat(given).containsExactly("a@0", "a@0", "b@1");
  }

  @Test
  void twoRequestsAboutOneOrderBothGetTheirReply() {
    var replies = container(AckMode.BATCH, (MessageListener<String, String>) this::record);
    var template = new ReplyingKafkaTemplate<>(producers(), replies);
    context.refresh();
    template.start();
    until(() -> !replies.getAssignedPartitions().isEmpty());

    // Each request goes straight to the topic of replies, so it is its own.
    for (int request = 0; request < 2; request++) {
      assertThat(template.sendAndReceive(orders.order(0, "a"), Duration.ofMinutes(1)))
          .succeedsWithin(Duration.ofSeconds(30));
    }
    template.destroy();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aContainerThatStartsTooEarlyOrIsMadeTooLateGetsOneError(boolean isEarly) {
    orders.send("a", "a");
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    PrintStream standardError = System.err;
    System.setErr(new PrintStream(log, true, UTF_8));
    try {
      if (!isEarly) {
        context.refresh();
      }
      var container = container(AckMode.RECORD, (MessageListener<String, String>) this::record);
      container.setApplicationEventPublisher(isEarly ? event -> {} : context);
      container.start();
      if (isEarly) {
        context.refresh();
      }
      awaitCommit(2);
      container.stop();
    } finally {
      System.setErr(standardError);
    }

    assertThat(given).containsExactly("a@0", "a@1");
    assertThat(log.toString(UTF_8)).containsOnlyOnce("dedup.once=true does not guard");
  }

  @Test
  void aContainerWhoseSettingsCannotBeReadYetLetsTheApplicationStart() {
    var consumers = new DefaultKafkaConsumerFactory<String, String>(Map.of());
    ContainerProperties properties = new ContainerProperties(orders.topic);
    properties.setMessageListener((MessageListener<String, String>) this::record);
    var container = new KafkaMessageListenerContainer<>(consumers, properties);
    container.setAutoStartup(false);
    consumers.setBootstrapServersSupplier(
        () -> {
          throw new IllegalStateException("The address is not known yet");
        });
    context.registerBean(KafkaMessageListenerContainer.class, () -> container);
    context.refresh();

    assertThat(context.isRunning()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSkippedCopyIsNotCommittedAheadOfARecordThatAWorkerHolds(boolean asyncAcks) {
    orders.send("a", "slow", "a", "last");
    Map<Object, Acknowledgment> held = new ConcurrentHashMap<>();
    AcknowledgingMessageListener<String, String> listener =
        (record, acknowledgment) -> {
          record(record);
          if (record.key().equals("a")) {
            acknowledgment.acknowledge();
          } else {
            held.put(record.key(), acknowledgment);
          }
        };
    container(AckMode.MANUAL_IMMEDIATE, listener).getContainerProperties().setAsyncAcks(asyncAcks);
    context.refresh();
    until(() -> held.containsKey("last"));
    assertThat(orders.committed()).isEqualTo(1);

    held.get("slow").acknowledge();
    awaitCommit(3);
    held.get("last").acknowledge();
    orders.send("slow", "last");
    awaitCommit(6);
    assertThat(given).containsExactly("a@0", "slow@1", "last@3");
  }

  @Test
  void aListenerThatAcknowledgesEveryThirdRecordIsNotHeldUp() {
    settings.put("dedup.once.lease", "200ms");
    orders.send("a", "a", "b", "b", "c", "d", "e");
    AcknowledgingMessageListener<String, String> listener =
        (record, acknowledgment) -> {
          record(record);
          if (given.size() % 3 == 0) {
            acknowledgment.acknowledge();
          }
        };
    container(AckMode.MANUAL, listener);
    context.refresh();

    awaitCommit(7);
    assertThat(given).containsExactly("a@0", "a@1", "b@2", "c@4", "d@5", "e@6");
  }

  /** Unguarded, each commit would fail, and the same batch would come for ever. */
  @ParameterizedTest
  @EnumSource(names = {"BATCH", "MANUAL_IMMEDIATE"})
  void aListenerThatIsEvictedRunsEachRecordOnceWithoutAnyId(AckMode mode) {
    settings.remove("dedup.unique.key");
    settings.putAll(Map.of("max.poll.interval.ms", "1000", "heartbeat.interval.ms", "100"));
    orders.send("a", "a", "b");
    AcknowledgingMessageListener<String, String> listener =
        (record, acknowledgment) -> {
          record(record);
          if (record.offset() == 1) {
            until(this::hasNoMembers);
          }
          if (acknowledgment != null) {
            acknowledgment.acknowledge();
          }
        };
    container(mode, listener);
    context.refresh();

    awaitCommit(3);
    assertThat(given).containsExactly("a@0", "a@1", "b@2");
  }

  private boolean hasNoMembers() throws Exception {
    return orders
        .broker
        .admin()
        .describeConsumerGroups(List.of(orders.group))
        .all()
        .get()
        .get(orders.group)
        .members()
        .isEmpty();
  }

  @Test
  void stoppingEndsAWaitAndTheErrorHandlerHearsNothing() throws Exception {
    orders.send("a");
    settings.put("dedup.namespace", orders.group);
    CompletableFuture<Void> finish = new CompletableFuture<>();
    MessageListener<String, String> listener =
        record -> {
          record(record);
          finish.join();
        };
    var waiting = container(AckMode.RECORD, listener);
    waiting.setCommonErrorHandler(givingUpAtOnce());
    waiting.setAutoStartup(false);
    container(AckMode.RECORD, listener)
        .getContainerProperties()
        .setGroupId(orders.group + "-holder");
    context.refresh();
    until(() -> given.size() == 1);
    waiting.start();
    until(
        () ->
            Thread.getAllStackTraces().values().stream()
                .flatMap(Arrays::stream)
                .anyMatch(frame -> frame.getClassName().endsWith(".OnceGuard")));

    CompletableFuture<Void> stopped = new CompletableFuture<>();
    waiting.stop(() -> stopped.complete(null));
    assertThat(stopped).succeedsWithin(Duration.ofMinutes(1));
    finish.complete(null);
    assertThat(given).containsExactly("a@0");
    assertThat(givenUp).isEmpty();
    assertThat(orders.committed()).isLessThan(1);
  }

  @Test
  @Tag("full")
  void everyOrderIsHandledWhileRedisIsDown() {
    try (RedisServer redis = new RedisServer()) {
      settings.putAll(
          Map.of(
              "dedup.cache.method", "redis",
              "dedup.redis.uri", redis.uri(),
              "dedup.on.cache.error", "wait",
              "dedup.retry.timeout", "1s"));
      container(AckMode.BATCH, (MessageListener<String, String>) this::record)
          .setCommonErrorHandler(givingUpAtOnce());
      context.refresh();
      orders.send("a");
      awaitCommit(1);
      redis.stop();
      orders.send("b", "c", "d");

      awaitCommit(4);
      assertThat(given).containsExactly("a@0", "b@1", "c@2", "d@3");
      assertThat(givenUp).isEmpty();
      context.close();
    }
  }
}
