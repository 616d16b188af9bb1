package io.kafkadedup.internal.guard;

import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.batch.ResolvedTopic;
import io.kafkadedup.internal.config.DuplicateAction;
import io.kafkadedup.internal.once.IdLease;
import io.kafkadedup.internal.rule.RecordOutcome;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** One record of a listener's call: its id, and what the {@link OnceGuard} has decided for it. */
final class GuardedRecord {
  /** As it was polled, or for a retry as it was in its original topic. */
  final ConsumerRecord<?, ?> record;

  /** Null if the topic is not selected. The record then runs, and is not counted. */
  final @Nullable ResolvedTopic topic;

  /** Null if the record is not checked. */
  final @Nullable Fingerprint id;

  private RecordOutcome outcome;
  private @Nullable HandledAt firstCopy;
  private @Nullable IdLease lease;

  GuardedRecord(
      ConsumerRecord<?, ?> record,
      @Nullable ResolvedTopic topic,
      @Nullable Fingerprint id,
      RecordOutcome outcome) {
    this.record = record;
    this.topic = topic;
    this.id = id;

    this.outcome = outcome;
  }

  RecordOutcome outcome() {
    return outcome;
  }

  /** Whether the listener gets it. */
  boolean runs() {
    return outcome != RecordOutcome.DUPLICATE || onlyCounts();
  }

  boolean onlyCounts() {
    return topic != null && topic.action == DuplicateAction.COUNT;
  }

  /** With a null {@code first}, the record is shown as its own first copy. */
  void markDuplicate(@Nullable HandledAt first) {
    outcome = RecordOutcome.DUPLICATE;
    firstCopy = first;
    lease = null;
  }

  void markUnchecked() {
    outcome = RecordOutcome.UNCHECKED;
  }

  HandledAt firstCopy() {
    return firstCopy == null ? new HandledAt(record, 0) : firstCopy;
  }

  /** The lease that it holds or is trying to take. Null for one that needs none. */
  @Nullable IdLease lease() {
    return lease;
  }

  void setLease(IdLease lease) {
    this.lease = lease;
  }
}
