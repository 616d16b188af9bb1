package io.kafkadedup.internal.cache.compact;

import com.sun.management.HotSpotDiagnosticMXBean;
import io.kafkadedup.internal.cache.MemoryBudget;
import java.lang.management.ManagementFactory;
import org.apache.kafka.common.config.ConfigException;

/** One table's share of the JVM's direct memory. It is counted at the start and taken with use. */
final class DirectMemoryBudget {
  /** Tables of the default size share a budget, so together they need no more than this. */
  private static final long MOST_OF_DEFAULTS = MemoryBudget.BYTES / 40 * 44 + (1 << 20);

  private static long reservedByDefaults;
  private static long reservedByOthers;

  private final String setting;
  private boolean isDefault = true;
  private long reserved;

  DirectMemoryBudget(String setting) {
    this.setting = setting;
  }

  void reserve(long maxIds, long bytes, boolean defaultSize) {
    long limit = shrinkTo();
    // Kafka's own sockets need direct memory too, and the consumer fails without it.
    long spare = Math.min(limit / 8, 64L << 20);
    synchronized (DirectMemoryBudget.class) {
      long before = reserved;
      boolean wasDefault = isDefault;
      set(bytes, isDefault && defaultSize);
      long others = Math.min(reservedByDefaults, MOST_OF_DEFAULTS) + reservedByOthers - bytes;
      if (bytes + others + spare > limit) {
        set(before, wasDefault);
        throw new ConfigException(
            setting,
            maxIds,
            String.format(
                "the compact cache needs %d MiB of direct memory for so many ids, but the JVM"
                    + " allows %d MiB, of which %d MiB are for other caches and for Kafka. Raise"
                    + " -XX:MaxDirectMemorySize, or lower this setting",
                (bytes >> 20) + 1, limit >> 20, (others + spare) >> 20));
      }
    }
  }

  void shrinkTo(long bytes) {
    synchronized (DirectMemoryBudget.class) {
      set(bytes, isDefault);
    }
  }

  private void set(long bytes, boolean asDefault) {
    add(-reserved, isDefault);
    add(bytes, asDefault);
    reserved = bytes;
    isDefault = asDefault;
  }

  private static void add(long bytes, boolean toDefaults) {
    reservedByDefaults += toDefaults ? bytes : 0;
    reservedByOthers += toDefaults ? 0 : bytes;
  }

  private static long shrinkTo() {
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
