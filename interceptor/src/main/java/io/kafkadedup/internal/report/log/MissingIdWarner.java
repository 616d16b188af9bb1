package io.kafkadedup.internal.report.log;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.report.DedupListener;
import io.kafkadedup.internal.report.PerTopicState;
import io.kafkadedup.internal.report.RateLimiter;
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
      new PerTopicState<>(slice -> new MissingIdSample());
  private final RateLimiter overAllTopics = new RateLimiter(20, Duration.ofMinutes(1));
  private final DedupSettings settings;
  private final LongSupplier clock;

  public MissingIdWarner(DedupSettings settings, LongSupplier clock) {
    this.settings = settings;
    this.clock = clock;
  }

  @Override
  public void judged(PartitionBatch slice) {
    int missing = slice.count(RecordOutcome.NO_ID);
    MissingIdSample watch = topics.of(slice);
    watch.add(slice.size() - slice.count(RecordOutcome.BYPASSED), missing);
    if (missing > 0 && watch.isAlarming()) {
      long now = clock.getAsLong();
      if (watch.warnings.isOpen(now) && overAllTopics.take(now) && watch.warnings.take(now)) {
        warn(slice, watch);
      }
    }
  }

  private void warn(PartitionBatch slice, MissingIdSample watch) {
    int last = slice.size() - 1;
    while (slice.outcome(last) != RecordOutcome.NO_ID) {
      last--;
    }
    ConsumerRecord<?, ?> record = slice.record(last);
    LOG.warn(
        "{} of the last {} records of topic {}{} had no id, so their duplicates are not found."
            + " Check {}. Likely cause, from partition {} offset {}: {}",
        watch.missing,
        watch.records,
        UserText.printable(slice.topic()),
        LogFormat.owner(settings),
        settings.spell(
            settings.topic(slice.topic()).uniqueKey() == null ? "locator.class" : "unique.key"),
        record.partition(),
        record.offset(),
        UserText.printable(slice.ids().whyNoId(record)));
  }

  /** A stretch of a topic's records, which begins with a batch in which one has no id. */
  private static final class MissingIdSample {
    private static final int STRETCH = 200;

    final RateLimiter warnings = new RateLimiter(1, Duration.ofMinutes(5));
    int records;
    int missing;
    private boolean everHadId;

    void add(int moreRecords, int moreMissing) {
      if (missing == 0 || records >= STRETCH) {
        records = 0;
        missing = 0;
      }
      records += moreRecords;
      missing += moreMissing;
      everHadId |= moreRecords > moreMissing;
    }

    /** The smaller the share, the more records it takes to tell it from bad luck. */
    boolean isAlarming() {
      return (missing >= 3 && !everHadId)
          || (missing >= 5 && missing * 2L >= records)
          || (missing >= 20 && missing * 10L >= records);
    }
  }
}
