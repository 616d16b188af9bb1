package io.kafkadedup.internal.batch;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.config.DuplicateAction;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.rule.RecordLocation;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** One partition's records in a batch and, once the pipeline has run, their outcomes. */
public final class PartitionBatch {
  /** The header that {@code action=tag} puts on a duplicate. */
  public static final String TAG = "dedup-duplicate-of";

  private static final RecordOutcome[] OUTCOMES = RecordOutcome.values();

  public final ResolvedTopic plan;
  public final int partition;
  public final boolean ordered;
  private final List<? extends ConsumerRecord<?, ?>> records;
  private final byte[] outcomes;
  private final int[] counts = new int[OUTCOMES.length];
  private RecordLocation @Nullable [] firsts;

  public PartitionBatch(
      ResolvedTopic plan,
      int partition,
      boolean ordered,
      List<? extends ConsumerRecord<?, ?>> records) {
    this.plan = plan;
    this.partition = partition;
    this.ordered = ordered;
    this.records = records;
    this.outcomes = new byte[records.size()];
  }

  public String topic() {
    return plan.topic;
  }

  public DuplicateAction action() {
    return plan.action;
  }

  /** For a second look at a record, to explain it. */
  public Fingerprinter ids() {
    return plan.ids;
  }

  public int size() {
    return outcomes.length;
  }

  /** By index, because OpenTelemetry's agent starts a span at each step of an iterator. */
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
  public RecordLocation first(int index) {
    return requireNonNull(firsts)[index];
  }

  public boolean isDecided(int index) {
    return outcomes[index] != 0;
  }

  @SuppressWarnings("EnumOrdinal")
  public void decide(int index, RecordOutcome outcome) {
    outcomes[index] = (byte) (outcome.ordinal() + 1);
    counts[outcome.ordinal()]++;
  }

  public void setFirst(int index, RecordLocation first) {
    if (firsts == null) {
      firsts = new RecordLocation[outcomes.length];
    }
    firsts[index] = first;
  }
}
