package io.kafkadedup.internal.hint;

import io.kafkadedup.internal.RateLimiter;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.report.LogFormat;
import io.kafkadedup.internal.report.PerTopicState;
import io.kafkadedup.internal.rule.RecordLocation;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Warns that records may be getting lost when most of a topic's records are duplicates of only a
 * few ids, as when {@code unique.key} names a type or a flag. A replay is all duplicates too, but
 * of many different ids, so it causes no warning.
 *
 * <p>It is for what {@link ConflictDetector} cannot see: different events with equal values, or
 * with values that differ only in a time. While that one finds conflicts, this one is silent.
 */
public final class LowCardinalityKeyWarner implements DedupListener {
  private static final Logger LOG = LoggerFactory.getLogger(LowCardinalityKeyWarner.class);
  private static final Duration WARNING_INTERVAL = Duration.ofMinutes(5);

  private final PerTopicState<DuplicateSample> topics =
      new PerTopicState<>(batch -> new DuplicateSample());
  private final RateLimiter globalLimiter = new RateLimiter(20, Duration.ofMinutes(1));
  private final DedupSettings settings;
  private final LongSupplier clock;

  public LowCardinalityKeyWarner(DedupSettings settings, LongSupplier clock) {
    this.settings = settings;
    this.clock = clock;
  }

  @Override
  public void onBatch(PartitionBatch batch) {
    DuplicateSample sample = topics.get(batch);
    if (batch.conflicts() > 0) {
      sample.lastConflictMs = clock.getAsLong();
    }
    int duplicates = batch.count(RecordOutcome.DUPLICATE);
    int others = batch.count(RecordOutcome.UNIQUE) + batch.count(RecordOutcome.REDELIVERED);
    if (sample.others + others > sample.duplicates + duplicates + DuplicateSample.FEW) {
      sample.restart();
      return;
    }
    sample.others += others;
    int last = -1;
    for (int i = 0; duplicates > 0 && i < batch.size(); i++) {
      if (batch.outcome(i) == RecordOutcome.DUPLICATE && !isItsOwnFirst(batch, i)) {
        sample.add(batch.firstCopy(i));
        last = i;
      }
    }
    if (last >= 0 && sample.isSuspicious()) {
      long now = clock.getAsLong();
      if (now - WARNING_INTERVAL.toMillis() >= sample.lastConflictMs
          && sample.limiter.hasPermit(now)
          && globalLimiter.tryAcquire(now)
          && sample.limiter.tryAcquire(now)) {
        warn(batch, last, sample);
      }
      sample.restart();
    }
  }

  /** Under {@code redelivery=drop}, say, a record that is read again counts as a duplicate. */
  private static boolean isItsOwnFirst(PartitionBatch batch, int index) {
    RecordLocation first = batch.firstCopy(index);
    ConsumerRecord<?, ?> record = batch.record(index);
    return first.offset() == record.offset()
        && first.partitionEpoch().partition() == record.partition()
        && first.partitionEpoch().topic().equals(batch.topic());
  }

  private void warn(PartitionBatch batch, int index, DuplicateSample sample) {
    ConsumerRecord<?, ?> record = batch.record(index);
    String evidence =
        String.format(
            "%d of the last %d records of topic %s%s were duplicates of only %d ids. Compare %s with"
                + " %3$s-%d@%d.",
            sample.duplicates,
            sample.duplicates + sample.others,
            batch.topic(),
            LogFormat.owner(settings),
            sample.ids,
            batch.firstCopy(index),
            record.partition(),
            record.offset());
    LOG.warn("{}", WrongKeyMessage.format(settings, batch, evidence));
  }

  /**
   * Counts over a topic's recent records. It restarts when they have many ids or few duplicates.
   */
  private static final class DuplicateSample {
    static final int FEW = 40;

    final RateLimiter limiter = new RateLimiter(1, WARNING_INTERVAL);
    long lastConflictMs = Long.MIN_VALUE;
    long duplicates;
    long others;
    int ids;

    /** An id is known by a hash of where its first copy is. */
    private final long[] firsts = new long[FEW];

    private long sinceNewId;

    void add(RecordLocation first) {
      long hash =
          first.offset()
              ^ ((first.partitionEpoch().topic().hashCode() * 31L
                      + first.partitionEpoch().partition())
                  << 32);
      int at = 0;
      while (at < ids && firsts[at] != hash) {
        at++;
      }
      if (at == FEW) {
        restart();
        return;
      } else if (at == ids) {
        firsts[ids++] = hash;
        sinceNewId = 0;
      }
      duplicates++;
      sinceNewId++;
    }

    /**
     * The last condition spares a producer that sends each event ten times: it keeps bringing new
     * ids.
     */
    boolean isSuspicious() {
      return duplicates >= FEW
          && duplicates > others
          && duplicates >= 8L * ids
          && sinceNewId * 2 >= duplicates;
    }

    void restart() {
      duplicates = 0;
      others = 0;
      ids = 0;
      sinceNewId = 0;
    }
  }
}
