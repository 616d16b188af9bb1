package io.kafkadedup.internal.event;

import io.kafkadedup.internal.batch.PartitionBatch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Is told what one consumer, transform or {@code Deduplicator} does. Each log, MBean and metric is
 * fed by an implementation, which overrides only the events that it needs.
 *
 * <p>The library calls its listeners through a {@code CompositeListener}, so an implementation is
 * called by one thread at a time, and an exception from it harms nobody.
 */
public interface DedupListener {
  /** The values of the metric label {@code error.type} that {@link #onJournalError} can have. */
  List<String> JOURNAL_ERROR_KINDS =
      List.of(
          "timeout",
          "denied",
          "no_topic",
          "refused",
          "dropped",
          "unreadable",
          "gap",
          "not_restored",
          "incomplete",
          "recreated",
          "misconfigured");

  /** Called before any event. Registers what {@link #close} unregisters, such as an MBean. */
  default void start() {}

  /** One partition's records of a poll have their outcomes. */
  default void onBatch(PartitionBatch batch) {}

  /** A call of the cache has ended. The failure is null if it succeeded. */
  default void onCacheCall(long nanos, @Nullable Throwable failure) {}

  /**
   * A full local cache has evicted ids before they expired. If several consumers share the cache,
   * only one of them is told of each eviction.
   */
  default void onEvicted(long ids) {}

  /** A partition's ids have been read back from the journal. */
  default void onJournalRestored(long ids, long nanos) {}

  default void onJournalAppended(long bytes) {}

  /** The kind is one of {@link #JOURNAL_ERROR_KINDS}, or else the name of an exception class. */
  default void onJournalError(String kind, long times) {}

  /** A call of {@code Deduplicator.once} has ended. */
  default void onOnceCompleted(OnceOutcome outcome) {}

  default void close() {}
}
