package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.rule.ClaimStore.Consistency;

/** The start of a reading: what it must doubt of the earlier ones, written into the mark. */
final class EpochStart {
  private final PartitionCheckpoint mark;
  private final ConsumerContext terms;
  private final long now;

  /** The new reading's number. */
  final long number;

  /** How far the consumer starts beyond what the mark has seen. */
  private final long unseen;

  /** Whether another consumer may have had the partition. */
  private final boolean handedOver;

  /** The consumer has delivered everything from {@code offset} on. */
  EpochStart(
      PartitionCheckpoint mark, ConsumerContext terms, long offset, boolean handedOver, long now) {
    this.mark = mark;
    this.terms = terms;
    this.now = now;
    this.number = Math.max(now, mark.latestReading + 1);
    this.unseen = mark.latestReading == 0 ? 0 : offset - mark.noted;
    this.handedOver = handedOver || !terms.countsRebalances;
  }

  /** Adds the doubts that hold for this reading too, and returns the offset that is done. */
  long doubt(long first, boolean seesCommits) {
    if (mayHideTombstones()) {
      mark.blindBefore = number;
    }
    mark.holes.dropCovered();
    // With no commit known, the first offset passes for one. But not if commits would have been
    // seen, or if another process may have got there with a cache of its own.
    if (mark.committed.isEmpty()
        && (seesCommits || (terms.isLocal() && handedOver && unseen > mark.gap))) {
      mark.holes.add(number, 0, mark.reached);
      if (seesCommits) {
        mark.committed.advance(number, first);
      }
      return 0;
    }
    return Math.max(mark.committed.latest(first), mark.processed.latest(0));
  }

  /** Whether tombstones may have been delivered at the offsets that the mark has not seen. */
  private boolean mayHideTombstones() {
    if (unseen <= 0 || (terms.isLocal() && !handedOver)) {
      return false;
    } else if (mark.hasDeletes(now)) {
      return true;
    }
    // It would be the first tombstone in a long while, so go by what else could explain the jump:
    // a marker; a transform before ours, where there are no commits; a journal's last moments.
    return unseen > mark.gap
        && (terms.isLocal() || (terms.reach == Consistency.GROUP && !mark.committed.isEmpty()));
  }

  /** Makes the mark the new reading's. */
  void takeMark(long first) {
    // After a rewind, what is claimed from here on is not done, below the old progress too.
    mark.committed.stepDown(number, first);
    mark.processed.stepDown(number, first);
    mark.latestReading = number;
    mark.reached = first;
  }
}
