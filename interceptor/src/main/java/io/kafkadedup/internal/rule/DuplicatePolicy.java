package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.config.RedeliveryMode;
import java.util.function.Predicate;

/** What a record is when its id already has a first copy. When in doubt, deliver. */
final class DuplicatePolicy {
  enum Verdict {
    /** It is the first copy, and its claim was sent twice. */
    OWN_CLAIM,
    REDELIVERED,
    DROPPED_REDELIVERY,
    DUPLICATE,
    REPLACE_FIRST_COPY
  }

  private final RedeliveryMode redelivery;
  private final Predicate<RecordLocation> isCommitted;

  /** The predicate asks the mark of a first copy's own partition. */
  DuplicatePolicy(RedeliveryMode redelivery, Predicate<RecordLocation> isCommitted) {
    this.redelivery = redelivery;
    this.isCommitted = isCommitted;
  }

  Verdict decide(ReadEpoch epoch, ConflictingRecord record, RecordLocation first) {
    boolean samePartition = first.partitionEpoch().isSamePartition(epoch.partitionEpoch);
    if (first.partitionEpoch().cluster() != epoch.partitionEpoch.cluster()) {
      return Verdict.REPLACE_FIRST_COPY; // The group may never read that cluster again.
    } else if (record.isOutsideWindowOf(first)) {
      return Verdict.REPLACE_FIRST_COPY; // It is another event with the same id.
    } else if (samePartition && first.offset() == record.offset()) {
      return decideRedelivery(epoch, record, first); // Kafka brings the first copy itself again.
    } else if (record.followsTombstoneSince(first)) {
      return Verdict.REPLACE_FIRST_COPY; // A table would be left without its row.
    } else if (!samePartition || !epoch.ordered) {
      // Its own partition brings it until it is handled, unless another cache drops it there.
      return dropIf(
          first.partitionEpoch().rebalanceSequence() >= epoch.assignedAtSequence
              || isCommitted.test(first));
    } else if (first.offset() > record.offset()) {
      return Verdict.REPLACE_FIRST_COPY; // The reading may never get there, and order would suffer.
    } else if (epoch.hasDelivered(first)) {
      return Verdict.DUPLICATE; // If that one fails, this one is read again too.
    } else if (redelivery == RedeliveryMode.DELIVER && epoch.isReplaying(first)) {
      return Verdict.REPLACE_FIRST_COPY; // A replay wants every id once, and has not met that one.
    }
    return dropIf(epoch.wasHandled(first)); // It will not come again.
  }

  private Verdict decideRedelivery(
      ReadEpoch epoch, ConflictingRecord record, RecordLocation first) {
    if (first.epoch() == epoch.partitionEpoch.epoch()) {
      // A reading meets an offset once, but a source connector may retry a send.
      return epoch.ordered ? Verdict.OWN_CLAIM : Verdict.REDELIVERED;
    }
    boolean drop =
        redelivery == RedeliveryMode.DROP
            || (redelivery != RedeliveryMode.DELIVER && epoch.wasCommitted(first))
            || (redelivery == RedeliveryMode.DROP_PROCESSED && epoch.wasProcessed(first));
    // A tombstone is always delivered again, perhaps to another consumer. So is its key, then.
    return drop && !record.keyHasTombstone() ? Verdict.DROPPED_REDELIVERY : Verdict.REDELIVERED;
  }

  private static Verdict dropIf(boolean safe) {
    return safe ? Verdict.DUPLICATE : Verdict.REPLACE_FIRST_COPY;
  }
}
