package io.kafkadedup.internal.batch;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.config.DuplicateAction;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.rule.RecordLocation;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** One partition's records in one poll and, once the pipeline has run, their outcomes. */
public final class PartitionBatch {
  /** The header that {@code action=tag} puts on a duplicate. */
  public static final String DUPLICATE_HEADER = "dedup-duplicate-of";

  private static final RecordOutcome[] OUTCOMES = RecordOutcome.values();

  public final ResolvedTopic resolvedTopic;
  public final int partition;

  private final List<? extends ConsumerRecord<?, ?>> records;
  private final byte[] outcomes;
  private final int[] counts = new int[OUTCOMES.length];
  private RecordLocation @Nullable [] firstCopies;
  private int conflicts;

  public PartitionBatch(
      ResolvedTopic resolvedTopic, int partition, List<? extends ConsumerRecord<?, ?>> records) {

    this.resolvedTopic = resolvedTopic;
    this.partition = partition;

    this.records = records;
    this.outcomes = new byte[records.size()];
  }

  public String topic() {
    return resolvedTopic.topic;
  }

  public DuplicateAction action() {
    return resolvedTopic.action;
  }

  /** Lets a listener read a record's id again, or say why it has none. */
  public Fingerprinter fingerprinter() {
    return resolvedTopic.fingerprinter;
  }

  public int size() {
    return outcomes.length;
  }

  /**
   * Records are accessed by index, because OpenTelemetry's agent starts a span at each iterator
   * step.
   */
  public ConsumerRecord<?, ?> record(int index) {
    return records.get(index);
  }

  /** The record with this offset, which must be among them. */
  public ConsumerRecord<?, ?> recordAt(long offset) {
    int low = 0;
    for (int high = size() - 1; low < high; ) {
      int middle = (low + high) >>> 1;
      if (record(middle).offset() < offset) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return record(low);
  }

  public RecordOutcome outcome(int index) {
    return OUTCOMES[outcomes[index] - 1];
  }

  @SuppressWarnings("EnumOrdinal")
  public int count(RecordOutcome outcome) {
    return counts[outcome.ordinal()];
  }

  /** The first copy of a duplicate. */
  public RecordLocation firstCopy(int index) {
    return requireNonNull(firstCopies)[index];
  }

  /** How many duplicates were found to differ in content from an earlier record with their id. */
  public int conflicts() {
    return conflicts;
  }

  public void addConflict() {
    conflicts++;
  }

  public boolean hasOutcome(int index) {
    return outcomes[index] != 0;
  }

  @SuppressWarnings("EnumOrdinal")
  public void setOutcome(int index, RecordOutcome outcome) {
    outcomes[index] = (byte) (outcome.ordinal() + 1);
    counts[outcome.ordinal()]++;
  }

  public void setFirstCopy(int index, RecordLocation first) {
    if (firstCopies == null) {
      firstCopies = new RecordLocation[outcomes.length];
    }
    firstCopies[index] = first;
  }
}
