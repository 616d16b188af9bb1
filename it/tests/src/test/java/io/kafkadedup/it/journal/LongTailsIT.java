package io.kafkadedup.it.journal;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.DedupInterceptor;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.Logger;
import org.slf4j.simple.SimpleLogger;

/** A real journal, and partitions that end in millions of uncommitted copies. */
@Tag("full")
class LongTailsIT {
  private static final int PARTITIONS = 8;
  private static final int IDS = 1000;
  private static final int COPIES = 900_000;

  private final String group = Broker.unique("group");

  /** A large heap lets the journal keep more of the copies, all of which a close writes again. */
  @ParameterizedTest
  @ValueSource(strings = {"-Xmx64m", "-Xmx1g"})
  void theHeapSufficesAndTheCopiesAreDroppedAgainAfterARestart(String heap) {
    assertThat(read(heap, 0, IDS + COPIES))
        .contains("delivered " + (PARTITIONS * IDS) + " and closed");

    // It starts at the commit, reads the same copies again, and then a new copy of each id.
    assertThat(read(heap, IDS, IDS + COPIES + IDS)).contains("delivered 0 and closed");

    // What that process wrote as it closed has cost no partition its ids.
    assertThat(read(heap, IDS + COPIES + IDS, IDS + COPIES + 2 * IDS))
        .contains("delivered 0 and closed");
  }

  private String read(String heap, int fromOffset, int toOffset) {
    String classPath =
        Jars.classPath(
            Jars.selfContained(),
            Jars.of(ConsumerRecord.class),
            Jars.of(Logger.class),
            Jars.of(SimpleLogger.class),
            Jars.of(Reader.class));
    List<String> arguments =
        List.of(
            heap,
            "-XX:+UseSerialGC",
            // The interceptor would catch the error, and deliver the batch.
            "-XX:+ExitOnOutOfMemoryError",
            "-Dorg.slf4j.simpleLogger.defaultLogLevel=error",
            "-Dorg.slf4j.simpleLogger.log.io.kafkadedup=info",
            "-cp",
            classPath,
            Reader.class.getName(),
            Broker.shared().address(),
            group,
            String.valueOf(fromOffset),
            String.valueOf(toOffset));
    try (Jvm jvm = new Jvm(arguments)) {
      assertThat(jvm.awaitExit()).as(jvm::output).isZero();
      assertThat(jvm.output())
          .doesNotContain(
              "ERROR",
              "cannot be written fast enough",
              "is missing some records",
              "OutOfMemoryError");
      return jvm.output();
    }
  }

  /** Feeds the interceptor each partition in turn, and commits only what it is given. */
  static final class Reader {
    private static final int BATCH = 500;

    private Reader() {}

    public static void main(String[] args) {
      int delivered = 0;
      try (var interceptor = new DedupInterceptor<String, String>()) {
        interceptor.configure(
            Map.of(
                "bootstrap.servers",
                args[0],
                "group.id",
                args[1],
                "dedup.unique.key",
                "record:key",
                "dedup.cache.method",
                "kafka"));
        for (int from = Integer.parseInt(args[2]);
            from < Integer.parseInt(args[3]);
            from += BATCH) {
          for (int partition = 0; partition < PARTITIONS; partition++) {
            delivered += poll(interceptor, partition, from);
          }
        }
      }
      System.out.println("delivered " + delivered + " and closed");
    }

    private static int poll(DedupInterceptor<String, String> interceptor, int partition, int from) {
      TopicPartition at = new TopicPartition("orders", partition);
      List<ConsumerRecord<String, String>> records =
          IntStream.range(from, from + BATCH)
              .mapToObj(i -> new ConsumerRecord<>("orders", partition, i, "id" + i % IDS, "value"))
              .toList();
      var given = interceptor.onConsume(new ConsumerRecords<>(Map.of(at, records), Map.of()));
      Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
      given.forEach(record -> offsets.put(at, new OffsetAndMetadata(record.offset() + 1)));
      if (!offsets.isEmpty()) {
        interceptor.onCommit(offsets);
      }
      return given.count();
    }
  }
}
