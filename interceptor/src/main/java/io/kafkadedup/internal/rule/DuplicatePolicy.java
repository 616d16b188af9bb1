package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.config.RedeliveryMode;
import java.util.function.Predicate;

/** Decides what a record is when its id already has a first copy. When in doubt, it delivers. */
final class DuplicatePolicy {
  enum Verdict {
    /** It is the first copy, and found its own claim because the call to the store was retried. */
    OWN_CLAIM,
    /** It is the first copy, which Kafka has delivered again. It passes. */
    REDELIVERED,
    /** It is the first copy again, and the setting {@code redelivery} says to drop it. */
    DROPPED_REDELIVERY,
    /** The application has had the first copy or is sure to get it, so this one is dropped. */
    DUPLICATE,
    /** The first copy cannot be relied on. This record passes, and becomes the first copy. */
    REPLACE_FIRST_COPY
  }

  private final RedeliveryMode redelivery;
  private final Predicate<RecordLocation> isCommitted;

  /** The predicate reads the checkpoint of the first copy's own partition. */
  DuplicatePolicy(RedeliveryMode redelivery, Predicate<RecordLocation> isCommitted) {
    this.redelivery = redelivery;
    this.isCommitted = isCommitted;
  }

  Verdict decide(ReadEpoch epoch, ConflictingRecord record, RecordLocation first) {
    boolean samePartition = first.partitionEpoch().isSamePartition(epoch.partitionEpoch);
    if (first.partitionEpoch().cluster() != epoch.partitionEpoch.cluster()) {
      // The first copy is on another Kafka cluster, which the group may never read again after a
      // failover. Deliver this one, or the id could be lost.
      return Verdict.REPLACE_FIRST_COPY;
    } else if (record.isOutsideWindowOf(first)) {
      // The timestamps are further apart than the window, so this is another event with the same
      // id. Deliver it; its own copies are then compared with it.
      return Verdict.REPLACE_FIRST_COPY;
    } else if (samePartition && first.offset() == record.offset()) {
      // This is the first copy itself, read again after a crash, a seek or a rebalance.
      return decideRedelivery(epoch, record, first);
    } else if (record.followsTombstoneSince(first)) {
      // A tombstone may have deleted this key since the first copy. Deliver this one, or the
      // application's table would stay without the row.
      return Verdict.REPLACE_FIRST_COPY;
    } else if (!samePartition || !epoch.ordered) {
      // The first copy is in another partition, or comes from a source connector. It is redelivered
      // there until it is committed, so this copy can be dropped. Exception: with local caches,
      // that partition's new owner may drop it as a copy of this very record. So drop only if the
      // first copy was stored since our last rebalance, or is committed.
      return dropIf(
          first.partitionEpoch().rebalanceSequence() >= epoch.assignedAtSequence
              || isCommitted.test(first));
    } else if (first.offset() > record.offset()) {
      // The first copy is later in this partition, so the consumer has sought back. It may never
      // get that far again, and would get the id out of order. Deliver this one.
      return Verdict.REPLACE_FIRST_COPY;
    } else if (epoch.hasDelivered(first)) {
      // This epoch has delivered the first copy, so drop this one. If the application fails on
      // the first copy, both are read again, and the first is delivered again.
      return Verdict.DUPLICATE;
    } else if (redelivery == RedeliveryMode.DELIVER && epoch.isReplaying(first)) {
      // The group has rewound to read committed records again, and has not come across the first
      // copy, which compaction may have removed. A replay should get each id once: deliver this.
      return Verdict.REPLACE_FIRST_COPY;
    }
    // The first copy is earlier in this partition, and this epoch did not read it, so it will not
    // come again. Drop this one only if the group had handled it. Otherwise this is the id's last
    // chance.
    return dropIf(epoch.wasHandled(first));
  }

  private Verdict decideRedelivery(
      ReadEpoch epoch, ConflictingRecord record, RecordLocation first) {
    if (first.epoch() == epoch.partitionEpoch.epoch()) {
      // An epoch reads each offset once, so a consumer has met its own claim from a retried call to
      // the store. A source connector does pass a record twice when it retries a send. Deliver in
      // both cases.
      return epoch.ordered ? Verdict.OWN_CLAIM : Verdict.REDELIVERED;
    }
    boolean drop =
        redelivery == RedeliveryMode.DROP
            || (redelivery != RedeliveryMode.DELIVER && epoch.wasCommitted(first))
            || (redelivery == RedeliveryMode.DROP_PROCESSED && epoch.wasProcessed(first));
    // Never drop the redelivery of a key that has a tombstone. The tombstone is redelivered in any
    // case, perhaps to another consumer, and would otherwise leave the row deleted.
    return drop && !record.keyHasTombstone() ? Verdict.DROPPED_REDELIVERY : Verdict.REDELIVERED;
  }

  private static Verdict dropIf(boolean safe) {
    return safe ? Verdict.DUPLICATE : Verdict.REPLACE_FIRST_COPY;
  }
}
