package io.kafkadedup.internal.rule;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** Follows one consumer through one partition: its readings, and its view of the group's mark. */
final class Track {
  final String markName;
  private final int cluster;
  private final long markTtlMillis;
  private final Mark mark = new Mark();
  private byte @Nullable [] stored;

  /** Null before the first record, and from the end of a reading until the mark has been read. */
  private @Nullable Reading reading;

  private @Nullable Reading previous;

  /** Whether the mark has shown a later reading: the partition was with another consumer. */
  private boolean overtaken;

  private boolean sawRecords;
  private long commitBeforeRecords = -1;

  Track(int cluster, String markName, long markTtlMillis) {
    this.cluster = cluster;
    this.markName = markName;
    this.markTtlMillis = markTtlMillis;
  }

  boolean isReading() {
    return reading != null && !overtaken;
  }

  Reading reading() {
    return requireNonNull(reading);
  }

  /** Takes the start of a batch as a sign that the application has finished what lies before. */
  void processedUpTo(long offset) {
    if (reading != null) {
      advance(mark.processed, reading, offset);
    }
  }

  void arrive(Run run) {
    if (sawRecords) {
      commitBeforeRecords = -1;
    }
    sawRecords = true;
    if (reading != null && (overtaken || run.first < reading.next)) {
      previous = reading;
      reading = null;
    }
  }

  /** Begins a reading. The stored mark must have been read just before. */
  void begin(Run run, long now) {
    if (commitBeforeRecords >= 0) {
      // A commit beyond the first record may be of an earlier life of the topic: it covers nothing.
      mark.committed.advance(
          commitBeforeRecords <= run.first ? mark.latestReading : 0, commitBeforeRecords);
      commitBeforeRecords = -1;
    }
    mark.holes.dropOlderThan(now - markTtlMillis);
    mark.latestReading = Math.max(now, mark.latestReading + 1);
    Origin origin = new Origin(cluster, run.topic, run.partition, mark.latestReading);
    reading = new Reading(origin, run.ordered, run.first, mark.copy());
    overtaken = false;
    long committed = mark.committed.latest(run.first);
    skip(reading, committed, run.first);
    if (run.first < committed) {
      // After a rewind, what is claimed from here on is uncommitted, below the old commit too.
      mark.committed.advance(origin.reading(), run.first);
    }
  }

  /** Moves the reading to the end of the run. */
  void pass(Run run) {
    Reading current = reading();
    skip(current, current.next, run.first);
    for (int i = 0; i < run.gapsEnd; i += 2) {
      skip(current, run.gaps[i], run.gaps[i + 1]);
    }
    current.next = run.next;
  }

  private void skip(Reading current, long from, long to) {
    // Only offsets that were read before, and not committed, can have held an unhandled first copy.
    if (from < current.before.reached) {
      mark.holes.add(
          current.origin.reading(),
          Math.max(from, current.before.committed.latest(from)),
          Math.min(to, current.before.reached));
    }
  }

  /** Records a commit, and returns whether the stored mark should hear of it. */
  boolean commit(long offset) {
    if (!sawRecords) {
      commitBeforeRecords = offset;
    }
    if (reading == null) {
      return false;
    }
    // An asynchronous commit can complete after a rewind. It says nothing of what was read since.
    if (previous != null && offset > reading.next && previous.next > reading.next) {
      return advance(mark.committed, previous, offset);
    }
    return advance(mark.committed, reading, offset);
  }

  private boolean advance(Progress progress, Reading by, long offset) {
    mark.latestReading = Math.max(mark.latestReading, by.covers);
    return progress.advance(by.covers, Math.min(offset, by.next));
  }

  MarkSwap readMark() {
    return new MarkSwap(this, null, null, markTtlMillis);
  }

  MarkSwap writeMark(long reached) {
    mark.reached = Math.max(mark.reached, reached);
    return new MarkSwap(this, stored, mark.encode(), markTtlMillis);
  }

  /** Learns from the store's answer. */
  void settle(MarkSwap swap) {
    if (swap.refusedFor == null) {
      stored = swap.value();
    } else {
      stored = swap.refusedFor;
      Mark theirs = Mark.decode(stored);
      overtaken |= theirs.latestReading > mark.latestReading;
      mark.merge(theirs);
    }
  }
}
