package io.kafkadedup.it.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.DedupInterceptor;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.Logger;

/** The self-contained jar beside nothing but Kafka and SLF4J, given far more than it can hold. */
class SmallHeapIT {
  private static final int CAPACITY = 20_000;

  /** Buffers, classes and partly used chunks, which do not grow with the cache. */
  private static final int FIXED_BYTES = 300_000;

  @ParameterizedTest
  @CsvSource({"in_memory, 150", "compact, 43"})
  void memoryLevelsOffUnderTenTimesTheCachesSizeInLongIds(String cache, int bytesPerId) {
    String classPath =
        Jars.classPath(
            Jars.selfContained(),
            Jars.of(ConsumerRecord.class),
            Jars.of(Logger.class),
            Jars.of(Flood.class));
    try (Jvm jvm =
        new Jvm(
            List.of(
                "-Xmx32m",
                "-XX:+UseSerialGC",
                "-XX:MarkSweepDeadRatio=0",
                "-cp",
                classPath,
                Flood.class.getName(),
                cache))) {
      assertThat(jvm.awaitExit()).as(jvm::output).isZero();
      assertThat(jvm.output())
          .contains("delivered " + (10 * CAPACITY) + " of " + (10 * CAPACITY + 100));
      long bytes = Long.parseLong(jvm.output().replaceAll("(?s).*grew by (\\d+).*", "$1"));
      long documented = (long) CAPACITY * bytesPerId;
      assertThat(bytes).isBetween(documented / 2, documented + FIXED_BYTES);
    }
  }

  static final class Flood {
    private static final String PADDING = "x".repeat(10_000);
    private static long offset;

    private Flood() {}

    public static void main(String[] args) {
      var interceptor = new DedupInterceptor<String, String>();
      interceptor.configure(
          Map.of(
              "dedup.unique.key",
              "record:key",
              "dedup.cache.method",
              args[0],
              "dedup.cache.max.ids",
              CAPACITY));
      int delivered = poll(interceptor, 0);
      long before = memoryInUse();
      for (int id = 100; id < 10 * CAPACITY; id += 100) {
        delivered += poll(interceptor, id);
      }
      long after = memoryInUse();
      delivered += poll(interceptor, 9 * CAPACITY);
      System.out.println(
          "delivered " + delivered + " of " + offset + ", grew by " + (after - before));
    }

    private static int poll(DedupInterceptor<String, String> interceptor, int firstId) {
      List<ConsumerRecord<String, String>> records = new ArrayList<>();
      for (int id = firstId; id < firstId + 100; id++) {
        records.add(new ConsumerRecord<>("orders", 0, offset++, PADDING + id, "value"));
      }
      var batch = new ConsumerRecords<>(Map.of(new TopicPartition("orders", 0), records), Map.of());
      return interceptor.onConsume(batch).count();
    }

    private static long memoryInUse() {
      System.gc();
      return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed()
          + ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
              .mapToLong(BufferPoolMXBean::getMemoryUsed)
              .sum();
    }
  }
}
