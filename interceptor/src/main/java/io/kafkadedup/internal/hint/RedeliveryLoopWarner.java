package io.kafkadedup.internal.hint;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Warns once when a consumer is given the same offsets again and again, and takes longer than
 * {@code max.poll.interval.ms} over them. The filter has to let those through.
 */
public final class RedeliveryLoopWarner implements DedupListener {
  private static final Logger LOG = LoggerFactory.getLogger(RedeliveryLoopWarner.class);
  private static final int MAX_PARTITIONS = 1_000;

  private static final class Redelivery {
    final long offset;
    final long timeMs;

    Redelivery(long offset, long timeMs) {
      this.offset = offset;
      this.timeMs = timeMs;
    }
  }

  private final Map<TopicPartition, Redelivery> latest = new HashMap<>();
  private final DedupSettings settings;
  private final LongSupplier clock;
  private boolean hasWarned;

  public RedeliveryLoopWarner(DedupSettings settings, LongSupplier clock) {
    this.settings = settings;
    this.clock = clock;
  }

  @Override
  public void onBatch(PartitionBatch batch) {
    if (hasWarned || batch.count(RecordOutcome.REDELIVERED) == 0) {
      return;
    }
    if (latest.size() > MAX_PARTITIONS) {
      latest.clear();
    }
    Redelivery current = new Redelivery(batch.record(0).offset(), clock.getAsLong());
    Redelivery previous = latest.put(new TopicPartition(batch.topic(), batch.partition), current);
    // An error handler's retries also repeat an offset, but they do not outlast the interval.
    if (previous != null
        && previous.offset == current.offset
        && current.timeMs - previous.timeMs > settings.maxPollInterval().toMillis()) {
      hasWarned = true;
      LOG.warn(
          "The records from {}-{}@{} on are delivered again and again, and the filter must let them"
              + " through. A batch probably takes longer than max.poll.interval.ms ({}), so its commit"
              + " fails. Raise that, lower max.poll.records, or set dedup.once=true",
          UserText.printable(batch.topic()),
          batch.partition,
          current.offset,
          settings.maxPollInterval().toMillis());
    }
  }
}
