package io.kafkadedup.it.consumer;

import static io.kafkadedup.it.consumer.Orders.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.Swap;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.Logger;

/** Why some settings are refused with the new group protocol and auto-commit. */
class BackgroundCommitIT {
  private static final String PROTOCOL = "group.protocol=consumer";
  private static final String AUTO_COMMIT = "enable.auto.commit=true";
  private static final String JOURNAL = "dedup.cache.method=kafka";

  private final Orders orders = new Orders();

  /** Never answers, as a cache seems to under {@code on.cache.error=wait}. */
  public static final class SilentCache implements IdCache {
    @Override
    public void swap(List<Swap> swaps) {
      System.out.println("holding the batch");
      new Semaphore(0).acquireUninterruptibly();
    }

    public static void main(String[] args) {
      Map<String, Object> settings = new HashMap<>();
      for (int i = 1; i < args.length; i += 2) {
        settings.put(args[i], args[i + 1]);
      }
      try (var consumer = new KafkaConsumer<String, String>(settings)) {
        consumer.subscribe(List.of(args[0]));
        System.out.println("given " + consumer.poll(Duration.ofMinutes(2)).count());
      }
    }
  }

  @Test
  void client39CommitsABatchThatTheInterceptorStillHolds() {
    orders.send("a");
    try (Jvm consumer =
        startOnClient39(
            AUTO_COMMIT,
            "auto.commit.interval.ms=2000",
            "dedup.cache.method=" + SilentCache.class.getName())) {
      consumer.awaitOutput("holding the batch");
      until(() -> orders.committed() == 1);
      assertThat(consumer.output()).doesNotContain("given");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"dedup.on.cache.error=wait", "dedup.redelivery=drop_committed"})
  void whatWouldLoseThatBatchIsRefused(String setting) {
    assertThatThrownBy(() -> orders.subscribe(PROTOCOL, AUTO_COMMIT, setting))
        .rootCause()
        .hasMessageContaining("enable.auto.commit=false");
  }

  /** A restore holds a batch as a silent cache does. */
  @Test
  void theJournalIsRefusedOnClient39() {
    orders.send("a");
    try (Jvm consumer = startOnClient39(AUTO_COMMIT, JOURNAL)) {
      assertThat(consumer.awaitExit()).as(consumer::output).isNotZero();
      assertThat(consumer.output())
          .contains("ConfigException", "dedup.cache.method", "KAFKA-18641")
          .contains("enable.auto.commit=false")
          .doesNotContain("given");
    }
  }

  @Test
  void theJournalIsAcceptedFromClient40On() {
    orders.send("a", "a");
    try (var consumer = orders.subscribe(PROTOCOL, AUTO_COMMIT, JOURNAL)) {
      assertThat(Orders.drain(consumer)).containsExactly("a@0");
    }
  }

  /** Starts a JVM that polls once, with the new group protocol. */
  private Jvm startOnClient39(String... extra) {
    Path client = Jars.root().resolve("it/tests/target/jars/kafka-clients-3.9.1.jar");
    String classPath =
        Jars.classPath(
            Jars.selfContained(), client, Jars.of(Logger.class), Jars.of(SilentCache.class));
    List<String> arguments =
        new ArrayList<>(List.of("-cp", classPath, SilentCache.class.getName(), orders.topic));
    Map<String, Object> settings = orders.settings(extra);
    settings.put("group.protocol", "consumer");
    settings.forEach((name, value) -> arguments.addAll(List.of(name, value.toString())));
    return new Jvm(arguments);
  }
}
