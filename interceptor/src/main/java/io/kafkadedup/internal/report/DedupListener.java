package io.kafkadedup.internal.report;

import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.cache.JournalEvents;
import org.jspecify.annotations.Nullable;

/** One destination of one consumer's reports. Any method may throw, and is still called again. */
public interface DedupListener extends JournalEvents {

  /** Takes whatever {@link #close} gives back. */
  default void start() {}

  default void onBatch(PartitionBatch batch) {}

  default void onCacheCall(long nanos, @Nullable Throwable failure) {}

  /** Ids have left a local cache early. Of the consumers that share it, only one hears of each. */
  default void onEvicted(long ids) {}

  /** A call of a Deduplicator has ended. */
  default void onOnceCompleted(OnceOutcome outcome) {}

  default void close() {}
}
