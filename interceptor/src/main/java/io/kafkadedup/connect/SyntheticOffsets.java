package io.kafkadedup.connect;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.locate.Fingerprinter;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.apache.kafka.connect.source.SourceRecord;

/**
 * Makes up offsets for source records that have none, so that a copy gets a new offset and a
 * retried send gets its old one.
 *
 * <p>After a failed send, a Connect worker waits, and then puts that same record through the
 * transforms before any other. It arrives here as the same object, unless an earlier transform
 * creates a new one each time. Then a retry shows only by having the id of the record just before,
 * and by the wait.
 */
final class SyntheticOffsets {

  /** {@code SEND_FAILED_BACKOFF_MS} in Connect's source task. */
  private static final long SEND_RETRY_BACKOFF_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** Weak keys are compared by identity. */
  private final Cache<SourceRecord, Long> offsets =
      Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

  private final LongSupplier ticker;
  private long nextOffset;
  private long lastOffset;
  private long lastHigh;
  private int lastLow;
  private long lastReturnedNanos;

  /** The ticker gives nanoseconds. */
  SyntheticOffsets(LongSupplier ticker) {
    this.ticker = ticker;
  }

  long offsetFor(SourceRecord record, PartitionBatch batch) {
    boolean waited = ticker.getAsLong() - lastReturnedNanos >= SEND_RETRY_BACKOFF_NANOS;
    Fingerprinter fingerprinter = batch.fingerprinter();
    if (!fingerprinter.locate(batch.record(0))) {
      return 0;
    }
    boolean mayBeRetry =
        waited && fingerprinter.high() == lastHigh && fingerprinter.low() == lastLow;
    lastOffset =
        offsets.asMap().computeIfAbsent(record, r -> mayBeRetry ? lastOffset : nextOffset++);
    lastHigh = fingerprinter.high();
    lastLow = fingerprinter.low();
    return lastOffset;
  }

  /** Records the time at which the last record was returned to the worker. */
  void onReturned() {
    lastReturnedNanos = ticker.getAsLong();
  }
}
