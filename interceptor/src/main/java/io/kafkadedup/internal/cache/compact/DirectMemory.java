package io.kafkadedup.internal.cache.compact;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import org.apache.kafka.common.config.ConfigException;

/** One table's share of the JVM's direct memory. It is counted at the start and taken with use. */
final class DirectMemory {
  private static long reservedByAll;

  private final String setting;
  private long reserved;

  DirectMemory(String setting) {
    this.setting = setting;
  }

  void reserve(long maxIds, long bytes) {
    long limit = limit();
    // Kafka's own sockets need direct memory too, and the consumer fails without it.
    long spare = Math.min(limit / 8, 64L << 20);
    synchronized (DirectMemory.class) {
      long others = reservedByAll - reserved;
      if (bytes + others + spare > limit) {
        throw new ConfigException(
            setting,
            maxIds,
            String.format(
                "the compact cache needs %d MiB of direct memory for so many ids, but the JVM"
                    + " allows %d MiB, of which %d MiB are for other caches and for Kafka. Raise"
                    + " -XX:MaxDirectMemorySize, or lower this setting",
                (bytes >> 20) + 1, limit >> 20, (others + spare) >> 20));
      }
      reservedByAll = others + bytes;
      reserved = bytes;
    }
  }

  void shrinkTo(long bytes) {
    synchronized (DirectMemory.class) {
      reservedByAll += bytes - reserved;
      reserved = bytes;
    }
  }

  private static long limit() {
    long heap = Runtime.getRuntime().maxMemory();
    try {
      HotSpotDiagnosticMXBean vm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      long given = Long.parseLong(vm.getVMOption("MaxDirectMemorySize").getValue());
      return given > 0 ? given : heap;
    } catch (RuntimeException | LinkageError e) {
      // Not HotSpot, or a run-time image without jdk.management. The default is the heap's size.
      return heap;
    }
  }
}
