package io.kafkadedup.internal.hint;

import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.RateLimiter;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.locate.ContentSummarizer;
import io.kafkadedup.internal.locate.ContentSummarizer.ValueFields;
import io.kafkadedup.internal.locate.ContentSummary;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.locate.IgnoredFields;
import io.kafkadedup.internal.locate.UniqueKey;
import io.kafkadedup.internal.report.LogFormat;
import io.kafkadedup.internal.report.PerTopicState;
import io.kafkadedup.internal.rule.RecordLocation;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks for <i>conflicts</i>: duplicates whose content differs from that of an earlier record with
 * their id, and which may therefore be lost events. It warns of them, and counts them on the batch
 * for the listeners after it. It stores nothing in the cache, so it works with any.
 *
 * <p>It keeps the content of two samples of records, each by the position of their first copy:
 *
 * <ul>
 *   <li><b>First copies</b>, for ids that repeat once and much later, as when a producer's counter
 *       starts again. A slot keeps the position with the lowest hash until its id expires, so the
 *       sample covers the whole {@code ttl} evenly, and changes less and less often.
 *   <li><b>Duplicates</b> whose first copy is not in the sample, for an id that many records share,
 *       such as 0. The more it loses, the sooner it is picked. A slot keeps the latest.
 * </ul>
 */
public final class ConflictDetector implements DedupListener {
  private static final Logger LOG = LoggerFactory.getLogger(ConflictDetector.class);

  private static final int FIRST_COPY_SLOTS = 256;
  private static final int DUPLICATE_SLOTS = 64;
  private static final int MAX_CANDIDATES_PER_BATCH = 64;
  private static final int MAX_NAMES = 5;

  /**
   * From here on, an id whose duplicates have all been true copies is compared ever more rarely.
   */
  private static final int MAX_COMPARISONS_IN_A_ROW = 16;

  /** Binary values may differ in a send time only, but few events are sent again this often. */
  private static final int MIN_INEXACT_DIFFERENCES = 8;

  private final @Nullable SampledRecord[] firstCopies = new SampledRecord[FIRST_COPY_SLOTS];
  private final @Nullable SampledRecord[] duplicates = new SampledRecord[DUPLICATE_SLOTS];

  // One budget each, so that a flood of new ids or of true copies cannot starve the others.
  private final ReadBudget firstCopyBudget = new ReadBudget();
  private final ReadBudget duplicateBudget = new ReadBudget();
  private final ReadBudget comparisonBudget = new ReadBudget();

  private final ContentSummarizer summarizer = new ContentSummarizer();
  private final RateLimiter globalLimiter = new RateLimiter(20, Duration.ofMinutes(1));
  private final PerTopicState<CheckedTopic> topics;
  private final DedupSettings settings;
  private final LongSupplier clock;

  /** The time of the latest batch. */
  private long nowMs;

  public ConflictDetector(DedupSettings settings, LongSupplier clock) {
    this.settings = settings;
    this.clock = clock;
    topics =
        new PerTopicState<>(batch -> new CheckedTopic(settings.topic(batch.topic()).uniqueKey()));
  }

  @Override
  public void onBatch(PartitionBatch batch) {
    long previousMs = nowMs;
    nowMs = clock.getAsLong();
    long elapsedMs = Math.max(0, nowMs - previousMs);
    firstCopyBudget.earn(batch.size(), elapsedMs);
    duplicateBudget.earn(batch.size(), elapsedMs);
    comparisonBudget.earn(batch.size(), elapsedMs);

    int candidates = Math.min(batch.size(), MAX_CANDIDATES_PER_BATCH);
    for (int i = 0; i < candidates && firstCopyBudget.allowsRead(); i++) {
      if (batch.outcome(i) == RecordOutcome.UNIQUE
          || batch.outcome(i) == RecordOutcome.REDELIVERED) {
        offerFirstCopy(batch, batch.record(i));
      }
    }
    for (int i = 0, left = batch.count(RecordOutcome.DUPLICATE); left > 0; i++) {
      if (batch.outcome(i) == RecordOutcome.DUPLICATE) {
        left--;
        onDuplicate(batch, i);
      }
    }
  }

  private void offerFirstCopy(PartitionBatch batch, ConsumerRecord<?, ?> record) {
    long position = hash(batch.topic(), batch.partition, record.offset());
    int slot = slot(position, FIRST_COPY_SLOTS);
    SampledRecord held = firstCopies[slot];
    if (held == null || position <= held.firstCopyHash || nowMs >= held.expiryMs) {
      firstCopies[slot] = sample(batch, record, position, firstCopyBudget);
    }
  }

  private void onDuplicate(PartitionBatch batch, int index) {
    RecordLocation first = batch.firstCopy(index);
    long position =
        hash(first.partitionEpoch().topic(), first.partitionEpoch().partition(), first.offset());
    SampledRecord earlier = firstCopies[slot(position, FIRST_COPY_SLOTS)];
    int slot = slot(position, DUPLICATE_SLOTS);
    if (earlier == null || earlier.firstCopyHash != position) {
      earlier = duplicates[slot];
    }
    if (earlier != null && earlier.firstCopyHash == position) {
      if (comparisonBudget.allowsRead() && earlier.isDueForComparison()) {
        compare(batch, batch.record(index), earlier);
      }
    } else if (duplicateBudget.allowsRead()) {
      duplicates[slot] = sample(batch, batch.record(index), position, duplicateBudget);
    }
  }

  private @Nullable SampledRecord sample(
      PartitionBatch batch, ConsumerRecord<?, ?> record, long firstCopyHash, ReadBudget budget) {
    ContentSummary content = read(batch, record, budget).summary();
    Fingerprint id = idOf(batch, record);
    long expiryMs = nowMs + batch.resolvedTopic.expiryPolicy.ttlMsAt(nowMs);
    return id == null
        ? null
        : new SampledRecord(firstCopyHash, id, position(batch, record), content, expiryMs);
  }

  private void compare(PartitionBatch batch, ConsumerRecord<?, ?> record, SampledRecord earlier) {
    ValueFields fields = read(batch, record, comparisonBudget);
    List<String> differences = fields.differencesFrom(earlier.content);
    // After a topic is made again, another id's first copy may have the sampled one's position.
    if (differences.isEmpty() || !earlier.id.equals(idOf(batch, record))) {
      return;
    }
    // A duplicate that is read again, after a seek, is no further evidence.
    if (record.offset() > earlier.highestDifferingOffset) {
      earlier.highestDifferingOffset = record.offset();
      earlier.differences++;
    }
    if ((earlier.content.isExact() && fields.summary().isExact())
        || earlier.differences >= MIN_INEXACT_DIFFERENCES) {
      batch.addConflict();
      warn(batch, earlier.position, position(batch, record), differences);
    }
  }

  private void warn(PartitionBatch batch, String earlier, String later, List<String> differences) {
    RateLimiter limiter = topics.get(batch).limiter;
    if (limiter.hasPermit(nowMs) && globalLimiter.tryAcquire(nowMs) && limiter.tryAcquire(nowMs)) {
      int shown = Math.min(MAX_NAMES, differences.size());
      String evidence =
          String.format(
              "%s and %s%s have the same id, but differ in %s%s.",
              earlier,
              later,
              LogFormat.owner(settings),
              String.join(", ", differences.subList(0, shown)),
              shown < differences.size() ? " and " + (differences.size() - shown) + " more" : "");
      LOG.warn("{}", WrongKeyMessage.format(settings, batch, evidence));
    }
  }

  private ValueFields read(PartitionBatch batch, ConsumerRecord<?, ?> record, ReadBudget budget) {
    ValueFields fields = summarizer.read(record, topics.get(batch).ignored);
    budget.spend(fields.cost());
    return fields;
  }

  private static @Nullable Fingerprint idOf(PartitionBatch batch, ConsumerRecord<?, ?> record) {
    Fingerprinter fingerprinter = batch.fingerprinter();
    return fingerprinter.locate(record) ? fingerprinter.fingerprint() : null;
  }

  private static String position(PartitionBatch batch, ConsumerRecord<?, ?> record) {
    return batch.topic() + "-" + batch.partition + "@" + record.offset();
  }

  private static long hash(String topic, int partition, long offset) {
    long hash = (((topic.hashCode() * 31L + partition) << 32) + offset) * 0x9E3779B97F4A7C15L;
    return (hash ^ (hash >>> 32)) * 0x9E3779B97F4A7C15L;
  }

  /** Takes the middle bits, as the highest decide which position a slot keeps. */
  private static int slot(long hash, int slots) {
    return (int) (hash >>> 24) & (slots - 1);
  }

  private static final class SampledRecord {
    final long firstCopyHash;
    final Fingerprint id;
    final String position;
    final ContentSummary content;
    final long expiryMs;
    long duplicatesMet;
    long differences;
    long highestDifferingOffset = Long.MIN_VALUE;

    SampledRecord(
        long firstCopyHash,
        Fingerprint id,
        String position,
        ContentSummary content,
        long expiryMs) {
      this.firstCopyHash = firstCopyHash;
      this.id = id;
      this.position = position;
      this.content = content;
      this.expiryMs = expiryMs;
    }

    /** Counts a duplicate. A producer that is stuck on one event must not use up the budget. */
    boolean isDueForComparison() {
      return ++duplicatesMet <= MAX_COMPARISONS_IN_A_ROW
          || Long.bitCount(duplicatesMet) == 1
          || differences > 0;
    }
  }

  private static final class CheckedTopic {
    final RateLimiter limiter = new RateLimiter(1, Duration.ofMinutes(5));
    final IgnoredFields ignored;

    CheckedTopic(@Nullable UniqueKey key) {
      ignored = key == null ? IgnoredFields.NONE : key.ignored();
    }
  }
}
