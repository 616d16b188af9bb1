package io.kafkadedup.internal.report;

import io.kafkadedup.internal.batch.PartitionBatch;
import org.jspecify.annotations.Nullable;

/** Hears what one consumer's batches turned out to be. Called by one thread at a time. */
public interface Reporter extends AutoCloseable {

  /** One partition's records of a batch have been judged. */
  void onBatch(PartitionBatch batch);

  /** One exchange with the cache has ended, with a failure or without. */
  void onCacheCall(long nanos, @Nullable Throwable failure);

  @Override
  default void close() {}
}
