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
    TAKE_OVER
  }

  private final RedeliveryMode redelivery;
  private final Predicate<RecordLocation> isCommitted;

  /** The predicate asks the mark of a first copy's own partition. */
  DuplicatePolicy(RedeliveryMode redelivery, Predicate<RecordLocation> isCommitted) {
    this.redelivery = redelivery;
    this.isCommitted = isCommitted;
  }

  Verdict judge(ReadEpoch reading, ConflictingRecord record, RecordLocation first) {
    boolean samePartition = first.origin().samePartition(reading.origin);
    if (first.origin().cluster() != reading.origin.cluster()) {
      return Verdict.TAKE_OVER; // The group may never read that cluster again.
    } else if (record.isOutsideWindowOf(first)) {
      return Verdict.TAKE_OVER; // It is another event with the same id.
    } else if (samePartition && first.offset() == record.offset()) {
      return readAgain(reading, record, first); // Kafka brings the first copy itself again.
    } else if (record.followsDeleteOf(first)) {
      return Verdict.TAKE_OVER; // A table would be left without its row.
    } else if (!samePartition || !reading.ordered) {
      // Its own partition brings it until it is handled, unless another cache drops it there.
      return standsIn(first.origin().turn() >= reading.given || isCommitted.test(first));
    } else if (first.offset() > record.offset()) {
      return Verdict.TAKE_OVER; // The reading may never get there, and order would suffer.
    } else if (reading.hasGiven(first)) {
      return Verdict.DUPLICATE; // If that one fails, this one is read again too.
    } else if (redelivery == RedeliveryMode.DELIVER && reading.replays(first)) {
      return Verdict.TAKE_OVER; // A replay wants every id once, and has not met that one.
    }
    return standsIn(reading.wasHandled(first)); // It will not come again.
  }

  private Verdict readAgain(ReadEpoch reading, ConflictingRecord record, RecordLocation first) {
    if (first.reading() == reading.origin.reading()) {
      // A reading meets an offset once, but a source connector may retry a send.
      return reading.ordered ? Verdict.OWN_CLAIM : Verdict.REDELIVERED;
    }
    boolean drop =
        redelivery == RedeliveryMode.DROP
            || (redelivery != RedeliveryMode.DELIVER && reading.wasCommitted(first))
            || (redelivery == RedeliveryMode.DROP_PROCESSED && reading.wasProcessed(first));
    // A tombstone is always delivered again, perhaps to another consumer. So is its key, then.
    return drop && !record.hasDeletedKey() ? Verdict.DROPPED_REDELIVERY : Verdict.REDELIVERED;
  }

  private static Verdict standsIn(boolean does) {
    return does ? Verdict.DUPLICATE : Verdict.TAKE_OVER;
  }
}
