package io.kafkadedup.internal.cache.compact;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import com.sun.management.HotSpotDiagnosticMXBean;
import io.kafkadedup.internal.cache.MemoryBudget;
import io.kafkadedup.internal.config.CacheSettings;
import java.lang.management.ManagementFactory;
import org.apache.kafka.common.config.ConfigException;

/**
 * Checks at start-up that the off-heap tables will fit into the JVM's direct memory once they are
 * full. A table allocates only as it grows, so without this check a size that is too large would
 * show much later, and perhaps as an {@code OutOfMemoryError} in Kafka's own network code.
 */
public final class DirectMemoryBudget {
  /** With index segments that a table has outgrown, and that have not been collected yet. */
  private static final int PEAK_BYTES_PER_ID = 44;

  /**
   * Tables of the default size share the {@link MemoryBudget}, so together they stay below this.
   */
  private static final long MAX_BYTES_OF_DEFAULT_TABLES =
      CacheSettings.SHARED_BUDGET_BYTES / CompactTable.BYTES_PER_ID * PEAK_BYTES_PER_ID + (1 << 20);

  @GuardedBy("this")
  private long reservedByDefaultTables;

  @GuardedBy("this")
  private long reservedBySizedTables;

  /** The setting is the full name of {@code cache.max.ids}, for the error message. */
  DirectReservation newReservation(String setting) {
    return new DirectReservation(setting);
  }

  private static long jvmLimit() {
    long heap = Runtime.getRuntime().maxMemory();
    try {
      HotSpotDiagnosticMXBean vm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      long configured = Long.parseLong(vm.getVMOption("MaxDirectMemorySize").getValue());
      return configured > 0 ? configured : heap;
    } catch (RuntimeException | LinkageError e) {
      // Not HotSpot, or a run-time image without jdk.management. The default is the heap's size.
      return heap;
    }
  }

  /** The direct memory that one table may come to need. */
  final class DirectReservation {
    private final String setting;

    @GuardedBy("DirectMemoryBudget.this")
    private boolean hasDefaultSize = true;

    @GuardedBy("DirectMemoryBudget.this")
    private long reserved;

    private DirectReservation(String setting) {
      this.setting = setting;
    }

    /** Sets the reservation to {@code bytes}, or throws a {@link ConfigException} and keeps it. */
    void reserve(long maxIds, long bytes, boolean defaultSize) {
      long limit = jvmLimit();
      // Kafka's sockets need direct memory too, and the consumer fails without it.
      long spare = Math.min(limit / 8, 64L << 20);
      synchronized (DirectMemoryBudget.this) {
        long before = reserved;
        boolean hadDefaultSize = hasDefaultSize;
        set(bytes, hasDefaultSize && defaultSize);
        long others =
            Math.min(reservedByDefaultTables, MAX_BYTES_OF_DEFAULT_TABLES)
                + reservedBySizedTables
                - bytes;
        if (bytes + others + spare > limit) {
          set(before, hadDefaultSize);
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
      synchronized (DirectMemoryBudget.this) {
        set(bytes, hasDefaultSize);
      }
    }

    @GuardedBy("DirectMemoryBudget.this")
    private void set(long bytes, boolean defaultSize) {
      addToTotal(-reserved);
      reserved = bytes;
      hasDefaultSize = defaultSize;
      addToTotal(reserved);
    }

    @GuardedBy("DirectMemoryBudget.this")
    private void addToTotal(long bytes) {
      if (hasDefaultSize) {
        reservedByDefaultTables += bytes;
      } else {
        reservedBySizedTables += bytes;
      }
    }
  }
}
