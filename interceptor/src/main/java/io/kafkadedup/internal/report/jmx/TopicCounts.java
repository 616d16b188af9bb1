package io.kafkadedup.internal.report.jmx;

import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DuplicateAction;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** What one group's consumers in this JVM have found in one topic. */
@SuppressWarnings("EnumOrdinal")
final class TopicCounts implements TopicCountsMBean {
  private static final RecordOutcome[] OUTCOMES = RecordOutcome.values();

  private final LongAdder[] records = adders(OUTCOMES.length);
  private final LongAdder[] duplicates = adders(DuplicateAction.values().length);

  private static LongAdder[] adders(int count) {
    return Stream.generate(LongAdder::new).limit(count).toArray(LongAdder[]::new);
  }

  void add(PartitionBatch batch) {
    for (RecordOutcome outcome : OUTCOMES) {
      int count = batch.count(outcome);
      if (count > 0) {
        records[outcome.ordinal()].add(count);
        if (outcome == RecordOutcome.DUPLICATE) {
          duplicates[batch.action().ordinal()].add(count);
        }
      }
    }
  }

  @Override
  public long getRecords() {
    return Arrays.stream(records).mapToLong(LongAdder::sum).sum();
  }

  @Override
  public long getUnique() {
    return records[RecordOutcome.UNIQUE.ordinal()].sum();
  }

  @Override
  public long getDuplicates() {
    return records[RecordOutcome.DUPLICATE.ordinal()].sum();
  }

  @Override
  public long getRedelivered() {
    return records[RecordOutcome.REDELIVERED.ordinal()].sum();
  }

  @Override
  public long getNoId() {
    return records[RecordOutcome.NO_ID.ordinal()].sum();
  }

  @Override
  public long getBypassed() {
    return records[RecordOutcome.BYPASSED.ordinal()].sum();
  }

  @Override
  public long getUnchecked() {
    return records[RecordOutcome.UNCHECKED.ordinal()].sum();
  }

  @Override
  public long getDropped() {
    return duplicates[DuplicateAction.DROP.ordinal()].sum();
  }

  @Override
  public long getTagged() {
    return duplicates[DuplicateAction.TAG.ordinal()].sum();
  }

  @Override
  public long getCounted() {
    return duplicates[DuplicateAction.COUNT.ordinal()].sum();
  }
}
