package io.kafkadedup.internal.hint;

import io.kafkadedup.internal.RateLimiter;
import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.report.LogFormat;
import io.kafkadedup.internal.report.PerTopicState;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns when a topic's records keep having no id, which would look like "no duplicates". */
public final class MissingIdWarner implements DedupListener {
  private static final Logger LOG = LoggerFactory.getLogger(MissingIdWarner.class);

  private final PerTopicState<MissingIdSample> topics =
      new PerTopicState<>(batch -> new MissingIdSample());
  private final RateLimiter globalLimiter = new RateLimiter(20, Duration.ofMinutes(1));
  private final DedupSettings settings;
  private final LongSupplier clock;

  public MissingIdWarner(DedupSettings settings, LongSupplier clock) {
    this.settings = settings;
    this.clock = clock;
  }

  @Override
  public void onBatch(PartitionBatch batch) {
    int missing = batch.count(RecordOutcome.NO_ID);
    MissingIdSample sample = topics.get(batch);
    sample.add(batch.size() - batch.count(RecordOutcome.BYPASSED), missing);
    if (missing > 0 && sample.isSuspicious()) {
      long now = clock.getAsLong();
      if (sample.limiter.hasPermit(now)
          && globalLimiter.tryAcquire(now)
          && sample.limiter.tryAcquire(now)) {
        warn(batch, sample);
      }
    }
  }

  private void warn(PartitionBatch batch, MissingIdSample sample) {
    int last = batch.size() - 1;
    while (batch.outcome(last) != RecordOutcome.NO_ID) {
      last--;
    }
    ConsumerRecord<?, ?> record = batch.record(last);
    LOG.warn(
        "{} of the last {} records of topic {}{} had no id, so their duplicates are not found."
            + " Check {}. Likely cause, from partition {} offset {}: {}",
        sample.missing,
        sample.records,
        UserText.printable(batch.topic()),
        LogFormat.owner(settings),
        settings.fullName(
            settings.topic(batch.topic()).uniqueKey() == null ? "locator.class" : "unique.key"),
        record.partition(),
        record.offset(),
        UserText.printable(batch.fingerprinter().whyNoId(record)));
  }

  /** Counts over a topic's recent records, starting from a batch in which one had no id. */
  private static final class MissingIdSample {
    private static final int SAMPLE_SIZE = 200;

    final RateLimiter limiter = new RateLimiter(1, Duration.ofMinutes(5));
    int records;
    int missing;
    private boolean everHadId;

    void add(int moreRecords, int moreMissing) {
      if (missing == 0 || records >= SAMPLE_SIZE) {
        records = 0;
        missing = 0;
      }
      records += moreRecords;
      missing += moreMissing;
      everHadId |= moreRecords > moreMissing;
    }

    /** The smaller the share, the more records it takes to tell it from bad luck. */
    boolean isSuspicious() {
      return (missing >= 3 && !everHadId)
          || (missing >= 5 && missing * 2L >= records)
          || (missing >= 20 && missing * 10L >= records);
    }
  }
}
