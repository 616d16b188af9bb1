package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.config.Redelivery;

/** What a record is when its id already has a first copy. When in doubt, deliver. */
final class Rule {
  enum Verdict {
    UNIQUE,
    REDELIVERED,
    DUPLICATE,
    /** The first copy cannot stand in for this record, which takes its place. */
    TAKE_OVER
  }

  private final Redelivery redelivery;

  Rule(Redelivery redelivery) {
    this.redelivery = redelivery;
  }

  Verdict judge(Reading reading, long offset, Origin first, long firstOffset) {
    if (first.cluster() != reading.origin.cluster()) {
      return Verdict.TAKE_OVER;
    } else if (!first.samePartition(reading.origin)) {
      return Verdict.DUPLICATE;
    } else if (firstOffset == offset) {
      return readAgain(reading, first, offset);
    } else if (!reading.ordered) {
      return Verdict.DUPLICATE;
    } else if (firstOffset > offset) {
      return Verdict.TAKE_OVER;
    } else if (reading.met(first, firstOffset)) {
      return Verdict.DUPLICATE;
    } else if (!reading.wasHandledBefore(first, firstOffset)) {
      return Verdict.TAKE_OVER;
    } else if (redelivery == Redelivery.DELIVER && reading.replays(first)) {
      return Verdict.TAKE_OVER;
    }
    return Verdict.DUPLICATE;
  }

  private Verdict readAgain(Reading reading, Origin first, long offset) {
    if (first.reading() == reading.origin.reading()) {
      // A reading meets an offset once, so this is the record's own claim, sent twice.
      return reading.ordered ? Verdict.UNIQUE : Verdict.REDELIVERED;
    }
    reading.meet(first, offset);
    boolean drop =
        redelivery == Redelivery.DROP
            || (redelivery != Redelivery.DELIVER && reading.wasCommitted(first, offset))
            || (redelivery == Redelivery.DROP_PROCESSED && reading.wasProcessed(first, offset));
    return drop ? Verdict.DUPLICATE : Verdict.REDELIVERED;
  }
}
