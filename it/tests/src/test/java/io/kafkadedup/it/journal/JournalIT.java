package io.kafkadedup.it.journal;

import static io.kafkadedup.it.consumer.Orders.drain;
import static io.kafkadedup.it.consumer.Orders.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.consumer.Orders;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Ports;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.management.ObjectName;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Real consumers in this JVM. A journal ends with its last consumer, so each starts with no ids.
 */
class JournalIT {
  private final Broker broker = Broker.shared();
  @AutoClose private final Journaled test = new Journaled(broker, 2);
  private final Orders orders = test.orders;

  @Test
  void makesItsTopicAndDropsCopiesAfterARestartAndLeavesNothingRunning() throws Exception {
    orders.send("a", "b", "a");
    assertThat(test.read()).containsExactly("a@0", "b@1");
    assertThat(Journaled.threads()).isEmpty();
    ObjectName clients = new ObjectName("*:client-id=kafka-dedup-journal*,*");
    assertThat(ManagementFactory.getPlatformMBeanServer().queryNames(clients, null)).isEmpty();

    orders.send("b", "c");
    try (Consumer<String, String> consumer = test.subscribe()) {
      assertThat(drain(consumer)).containsExactly("c@4");
      assertThat(test.count("RestoredIds")).isEqualTo(2);
    }

    assertThat(test.journal.setting("retention.ms")).isEqualTo("86400000");
    assertThat(test.journal.partitions()).hasSize(8);
    assertThat(test.warnings()).isEmpty();
  }

  @Test
  void handsIdsOverInARebalanceAndCatchesUpWhenThePartitionComesBack() {
    List<String> delivered = new ArrayList<>();
    try (Consumer<String, String> one = member("one")) {
      sendToBoth("a");
      delivered.addAll(drain(one));
      one.commitSync();
      try (Consumer<String, String> other = member("other")) {
        until(
            () -> {
              List.of(one, other).forEach(member -> member.poll(Duration.ofMillis(10)));
              return one.assignment().size() == 1 && other.assignment().size() == 1;
            });
        sendToBoth("a", "b");
        for (Consumer<String, String> member : List.of(one, other)) {
          delivered.addAll(drain(member));
          member.commitSync();
        }
      }
      until(() -> one.poll(Duration.ofMillis(10)).isEmpty() && one.assignment().size() == 2);
      sendToBoth("a", "b", "c");
      delivered.addAll(drain(one));
    }
    assertThat(delivered).containsExactly("a@0", "a@0", "b@2", "b@2", "c@5", "c@5");
  }

  /** With a client setting of its own, it shares no memory with another. */
  private Consumer<String, String> member(String name) {
    return test.subscribe(
        "heartbeat.interval.ms=50", "dedup.journal.client.client.id=" + orders.group + name);
  }

  private void sendToBoth(String... ids) {
    broker.send(
        IntStream.range(0, 2 * ids.length).mapToObj(i -> orders.order(i % 2, ids[i / 2])).toList());
  }

  @Test
  void keepsItsRecordsFromAConsumerWhosePatternMatchesItsTopic() {
    String journal = orders.topic + "-ids";
    Map<String, Object> settings =
        orders.settings(
            "dedup.cache.method=kafka", "dedup.journal.topic=" + journal, "metadata.max.age.ms=50");
    orders.send("a", "a");
    try (Consumer<String, String> consumer = new KafkaConsumer<>(settings)) {
      consumer.subscribe(Pattern.compile(orders.topic + ".*"));
      List<String> delivered = new ArrayList<>();
      until(
          () -> {
            delivered.addAll(drain(consumer));
            consumer.commitSync();
            return consumer.assignment().stream()
                .anyMatch(at -> at.topic().equals(journal) && consumer.position(at) > 0);
          });
      assertThat(delivered).containsExactly("a@0");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "cleanup.policy, compact, is compacted, cleanup.policy=delete",
    "retention.ms, 600000, less time than the ttl, retention.ms=86400000"
  })
  void usesAnUnfitTopicAsItIsWithAWarning(String name, String value, String fault, String cure) {
    broker.createTopic(test.journal.name, 1, Map.of(name, value));
    orders.send("a", "a");
    assertThat(test.read()).containsExactly("a@0");
    assertThat(test.warnings())
        .singleElement()
        .asString()
        .contains(fault, "kafka-configs.sh", cure);
    assertThat(test.journal.entries()).isPositive();
  }

  @Test
  @Tag("full")
  void deduplicatesFromMemoryWhileItsBrokersAreUnreachableAndStillClosesCleanly() {
    orders.send("a", "a");
    assertThat(
            test.read(
                "dedup.journal.client.bootstrap.servers=127.0.0.1:" + Ports.free(),
                "dedup.journal.restore.timeout=200ms"))
        .containsExactly("a@0");
    assertThat(test.warnings()).anyMatch(line -> line.contains("from memory"));
    assertThat(Journaled.threads()).isEmpty();
  }

  @Test
  @Tag("full")
  void goesOnFromMemoryWhenItsTopicIsDeletedAndWritesToANewOne() throws Exception {
    try (Consumer<String, String> consumer = test.subscribe()) {
      orders.send("a");
      assertThat(drain(consumer)).containsExactly("a@0");
      until(() -> test.journal.entries() > 0);
      test.journal.delete();
      until(() -> test.journal.entries() == 0);

      orders.send("a", "b");
      assertThat(drain(consumer)).containsExactly("b@2");
      consumer.commitSync();
      until(() -> test.journal.entries() > 0);
    }
    orders.send("b", "c");
    assertThat(test.read()).containsExactly("c@4");
  }

  @Test
  @Tag("full")
  void keepsWhatItCouldNotWriteUntilItsOwnClusterIsBack() throws Exception {
    try (Broker other = new Broker()) {
      String elsewhere = "dedup.journal.client.bootstrap.servers=" + other.address();
      try (Consumer<String, String> consumer = test.subscribe(elsewhere)) {
        orders.send("a");
        assertThat(drain(consumer)).containsExactly("a@0");
        other.stop();
        orders.send("a", "b");
        assertThat(drain(consumer)).containsExactly("b@2");
        consumer.commitSync();
        until(() -> !test.warnings().isEmpty());

        other.start();
        int[] sent = {0};
        long written = test.count("WrittenBytes");
        until(
            () -> {
              // The counts are brought up to date by batches.
              orders.send("more" + sent[0]++);
              drain(consumer);
              return test.count("WrittenBytes") > written;
            });
        consumer.commitSync();
        assertThat(test.count("Errors")).isPositive();
      }
      // The reader and the writer end this sentence differently, and either may be first.
      assertThat(test.warnings()).singleElement().asString().contains("no answer came");
      orders.send("a", "b", "c");
      assertThat(test.read(elsewhere)).singleElement().asString().startsWith("c@");
    }
  }
}
