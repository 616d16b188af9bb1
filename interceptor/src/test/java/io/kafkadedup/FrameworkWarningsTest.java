package io.kafkadedup;

import static net.bytebuddy.matcher.ElementMatchers.named;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.kafkadedup.internal.hint.FrameworkWarner;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.implementation.MethodCall;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.LoggerFactory;

/** Each framework is played by a class of the same name. it/frameworks runs some real ones. */
class FrameworkWarningsTest {
  private static final String FLINK =
      "org.apache.flink.connector.kafka.source.reader.KafkaPartitionSplitReader";
  private static final String PARALLEL = "io.confluent.parallelconsumer.internal.ConsumerManager";
  private static final String SPARK = "org.apache.spark.streaming.kafka010.InternalKafkaConsumer";

  private final Logger logger = (Logger) LoggerFactory.getLogger(FrameworkWarner.class);
  private final ListAppender<ILoggingEvent> log = new ListAppender<>();
  private final Map<String, String> settings =
      new HashMap<>(
          Map.of("group.id", UUID.randomUUID().toString(), "dedup.unique.key", "header:id"));
  private TestConsumer consumer;

  @BeforeEach
  void listen() {
    log.start();
    logger.addAppender(log);
  }

  @AfterEach
  void close() {
    logger.detachAppender(log);
    consumer.close();
  }

  @ParameterizedTest
  @CsvSource({
    FLINK + ", Flink",
    "org.apache.kafka.streams.processor.internals.StreamThread, Kafka Streams",
    "io.smallrye.reactive.messaging.kafka.impl.ReactiveKafkaConsumer, SmallRye",
    "io.vertx.kafka.client.consumer.KafkaReadStream, Vert.x",
    "reactor.kafka.receiver.internals.ConsumerFactory, Reactor"
  })
  void dropProcessedIsWarnedOfOnceWhenAFrameworkThatPollsAheadMakesTheConsumer(
      String caller, String name) throws Exception {
    settings.put("dedup.redelivery", "drop_processed");

    from(caller, this::open);
    assertThat(warnings()).singleElement().asString().contains(name, "drop_processed", "=deliver");

    from(caller, () -> consumer.poll("a@0"));
    assertThat(warnings()).hasSize(1);
  }

  @Test
  void parallelConsumerIsWarnedOfAtItsFirstBatch() throws Exception {
    settings.put("dedup.redelivery", "drop_processed");
    open();

    from(PARALLEL, () -> assertThat(consumer.poll("a@0 a@1")).isEqualTo("a@0"));
    from(PARALLEL, () -> consumer.poll("b@2"));

    assertThat(warnings())
        .satisfiesExactly(
            line -> assertThat(line).contains("Parallel Consumer", "drop_processed"),
            line -> assertThat(line).contains("Parallel Consumer", "dedup.scope=partition"));
  }

  @ParameterizedTest
  @CsvSource({
    FLINK + ", -1, topic, 1",
    FLINK + ", -1, namespace, 1",
    FLINK + ", -1, partition, 0",
    FLINK + ", 300000, topic, 0",
    SPARK + ", 300000, topic, 1",
    PARALLEL + ", 300000, partition, 0"
  })
  void aReaderThatThrowsRecordsAwayNeedsTheScopeOfAPartition(
      String caller, String discovery, String scope, int warnings) throws Exception {
    settings.put("partition.discovery.interval.ms", discovery);
    settings.put("dedup.scope", scope);

    from(caller, this::open);

    assertThat(warnings()).hasSize(warnings).allMatch(line -> line.contains("scope=partition"));
  }

  @Test
  void aPlainLoopMayDropProcessedRecords() {
    settings.put("dedup.redelivery", "drop_processed");
    open();

    assertThat(consumer.poll("a@0 a@1")).isEqualTo("a@0");
    assertThat(warnings()).isEmpty();
  }

  private void open() {
    consumer = new TestConsumer(settings, () -> 0);
  }

  private List<String> warnings() {
    return log.list.stream()
        .filter(event -> event.getLevel().equals(Level.WARN))
        .map(ILoggingEvent::getFormattedMessage)
        .toList();
  }

  private static void from(String className, Runnable work) throws ReflectiveOperationException {
    new ByteBuddy()
        .subclass(Runnable.class)
        .name(className)
        .method(named("run"))
        .intercept(MethodCall.run(work))
        .make()
        .load(FrameworkWarningsTest.class.getClassLoader())
        .getLoaded()
        .getConstructor()
        .newInstance()
        .run();
  }
}
