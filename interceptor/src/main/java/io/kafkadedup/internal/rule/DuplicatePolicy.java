package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.config.RedeliveryMode;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a consumer's record is when its id already has a first copy. It changes nothing. A
 * record is dropped only on evidence that the application gets the first copy, so whatever is
 * missing from the store costs a duplicate. docs/guarantees.md has the same decision as a table.
 */
final class DuplicatePolicy {
  private DuplicatePolicy() {}

  static Reason decide(
      RecordLocation first,
      ConflictingRecord record,
      PartitionState partition,
      RedeliveryMode redelivery) {
    if (record.isOnOtherClusterThan(first)) {
      // The group may never read the first copy's cluster again, as after a failover. Deliver this
      // record, or the id could be lost.
      return Reason.OTHER_CLUSTER;
    } else if (record.isOutsideWindowOf(first)) {
      // The timestamps are further apart than the window, so this is another event with the same
      // id. Deliver it; its own copies are then compared with it.
      return Reason.OUTSIDE_WINDOW;
    } else if (record.isAt(first)) {
      return decideRedelivery(first, record, partition, redelivery);
    } else if (isBetween(record.tombstone, first, record)) {
      // A tombstone has deleted this key's row since the first copy. Deliver this record, or the
      // application's table would stay without the row.
      return Reason.AFTER_TOMBSTONE;
    } else if (isBetween(record.passedCopy, first, record)) {
      // A copy of another id has passed with this key, and may have set the row back to an older
      // value. Deliver this record, or the row would stay at that value.
      return Reason.AFTER_PASSED_COPY;
    }
    return partition.holds(first)
        ? decideInSamePartition(first, record, partition, redelivery)
        : decideAcrossPartitions(first, record, partition);
  }

  /** The record is the first copy itself, read again after a crash, a seek or a rebalance. */
  private static Reason decideRedelivery(
      RecordLocation first,
      ConflictingRecord record,
      PartitionState partition,
      RedeliveryMode redelivery) {
    if (first.epoch() == record.location.epoch()) {
      // An epoch reads each offset once, so this claim is from a retried call to the store. Deliver
      // the record, which the application has not had yet.
      return Reason.OWN_CLAIM;
    } else if (record.tombstone != null) {
      // The key's tombstone is redelivered in any case, perhaps to another consumer. Deliver this
      // record too, or the row would stay deleted.
      return Reason.REDELIVERY;
    } else if (record.passedCopy != null
        && record.passedCopy.epoch() > first.epoch()
        && record.passedCopy.offset() <= first.offset()) {
      // Since this record was delivered, a copy no later in the log has passed with its key.
      // Deliver it
      // again, or the row would stay at that copy's older value.
      return Reason.REDELIVERY;
    }
    // The application may have failed on this record. Drop it only as far as the user has asked.
    boolean drop =
        redelivery == RedeliveryMode.DROP
            || (redelivery != RedeliveryMode.DELIVER && partition.wasCommitted(first))
            || (redelivery == RedeliveryMode.DROP_PROCESSED && partition.wasProcessed(first));
    return drop ? Reason.DROPPED_REDELIVERY : Reason.REDELIVERY;
  }

  private static Reason decideInSamePartition(
      RecordLocation first,
      ConflictingRecord record,
      PartitionState partition,
      RedeliveryMode redelivery) {
    if (first.offset() > record.location.offset()) {
      // The consumer has sought back. It may never get as far as the first copy again, and would
      // get the id out of order. Deliver this record.
      return Reason.FIRST_COPY_LATER;
    } else if (first.epoch() == record.location.epoch()) {
      // This epoch has delivered the first copy, so drop this record. If the application fails on
      // the first copy, both are read again under a new epoch, and one is delivered again.
      return Reason.SAME_EPOCH;
    } else if (record.keyMatters && partition.mayHaveMissedTombstoneSince(first)) {
      // Some of this partition's records were delivered without the cache hearing of them. Deliver
      // this record, in case its key's tombstone was among them.
      return Reason.TOMBSTONES_UNKNOWN;
    } else if (!record.isFirstCopyDone) {
      // Nothing shows that our group handled the first copy, and this epoch has gone past it
      // without reading it. Deliver this record, which is the id's last chance. The exception is a
      // first copy that we did read, whose claim another group of the namespace has taken.
      return partition.isOfOtherGroup(first) ? Reason.OTHER_GROUP : Reason.FIRST_COPY_NOT_DONE;
    } else if ((redelivery == RedeliveryMode.DELIVER || record.tombstone != null)
        && partition.isReplaying(first, record.location.offset())) {
      // The group has rewound and has not come across the first copy, which compaction may have
      // removed. Deliver this record, or a table that is being rebuilt would lack the id. A key
      // that has had a tombstone is replayed under every mode, so it could end at an older value.
      return Reason.REPLAY;
    }
    // The epoch that delivered the first copy has committed it, so it was handled. Drop this one.
    return Reason.FIRST_COPY_DONE;
  }

  private static Reason decideAcrossPartitions(
      RecordLocation first, ConflictingRecord record, PartitionState partition) {
    if (record.isFirstCopyDone) {
      return Reason.FIRST_COPY_DONE;
    }
    // Kafka redelivers the first copy in its own partition until it is committed, so this record
    // can be dropped. Exception: with local caches, that partition's new owner may drop it as a
    // copy of this very record. Then deliver this one, or both would be lost.
    return partition.mayRelyOnOtherPartition(first)
        ? Reason.OTHER_PARTITION
        : Reason.OTHER_LOCAL_CACHE;
  }

  /** Whether a reset of the record's key came after the first copy. */
  private static boolean isBetween(
      @Nullable RecordLocation reset, RecordLocation first, ConflictingRecord record) {
    // Nothing tells the order of two partitions, so there assume that the reset came later. Within
    // one, it came later if it was read later, or if it lies between the two copies in the log.
    return reset != null
        && (!first.partitionEpoch().isSamePartition(reset.partitionEpoch())
            || reset.isAfter(first.epoch(), first.offset())
            || (first.offset() < reset.offset() && reset.offset() < record.location.offset()));
  }
}
