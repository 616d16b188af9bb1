package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.rule.ClaimStore.Consistency;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Follows one consumer through one partition: its readings, and its view of the group's mark. */
final class PartitionState extends StoredValue {
  final TrailingDuplicates tail = new TrailingDuplicates(this);
  final PartitionCheckpoint mark = new PartitionCheckpoint();
  private final int cluster;
  private final ConsumerContext terms;

  /** Null before the first record, and from the end of a reading until the mark has been read. */
  private @Nullable ReadEpoch reading;

  /** The reading that a step back has ended. */
  private @Nullable ReadEpoch previous;

  /** Whether the mark has shown a later reading: the partition was with another consumer. */
  private boolean overtaken;

  /** The consumer's last rebalance when the mark was last read for a batch. */
  private long knownRebalance;

  /** Whether the application has committed here in a way that an interceptor sees. */
  private boolean seesCommits;

  /** The lowest offset that was delivered while no reading could begin. */
  private long uncheckedFrom = Long.MAX_VALUE;

  private long uncheckedRebalance;

  /** Whether a tombstone has been delivered whose note is not stored yet. */
  private boolean notesWait;

  PartitionState(int cluster, String topic, int partition, String group, ConsumerContext terms) {
    super(
        Integer.toHexString(cluster) + ":" + topic + ":" + partition + ":" + group,
        topic,
        partition);
    this.cluster = cluster;
    this.terms = terms;
  }

  /** Null if the next batch begins a reading. */
  @Nullable ReadEpoch reading() {
    return overtaken ? null : reading;
  }

  /** Ends the reading if the run cannot be part of it. Returns whether the mark must be read. */
  boolean arrive(PartitionClaims run) {
    ReadEpoch current = reading;
    if (current == null) {
      return true;
    }
    long jump = run.first - Math.max(current.next, mark.noted);
    // Others' records would have moved the offsets, or a shared mark. A local one shows nothing.
    boolean left = rebalanced() && (jump > 0 || terms.isLocal());
    if (overtaken || left || run.first < current.next) {
      previous = overtaken || rebalanced() ? null : current;
      reading = null;
    } else {
      process(current, run.first);
    }
    // A journal shows others' work only to a read, so without a count a jump must ask for one.
    return reading == null
        || rebalanced()
        || (jump > PartitionCheckpoint.LONGEST_GAP
            && terms.reach == Consistency.GROUP_LATER
            && !terms.countsRebalances);
  }

  /** Returns the run's reading, and begins it if need be. The mark must have been read for that. */
  ReadEpoch enter(PartitionClaims run, long now) {
    ReadEpoch current = reading();
    if (current == null) {
      current = begin(run, now);
    } else if (!rebalanced()) {
      mark.gap = PartitionCheckpoint.longerGap(mark.gap, run.first - current.next);
    }
    knownRebalance = terms.rebalanceTurn;
    return current;
  }

  private ReadEpoch begin(PartitionClaims run, long now) {
    long delivered = Math.min(uncheckedSince(), run.first);
    EpochStart start = new EpochStart(mark, terms, delivered, overtaken || rebalanced(), now);
    long done = start.doubt(run.first, seesCommits);
    PartitionEpoch origin = new PartitionEpoch(cluster, topic, partition, start.number);
    ReadEpoch begun = new ReadEpoch(origin, true, run.first, mark.copy(), terms.trustsProcessed);
    if (terms.isLocal()) {
      begun.given = terms.countsRebalances ? terms.rebalanceTurn : RebalanceSequence.next();
    }
    tail.begin(mark, run.first, done);
    begun.openHole(mark.holes, done, mark.reached);
    if (previous != null) {
      process(previous, run.first);
    }
    start.takeMark(run.first);
    mark.noted = notesWait ? Math.min(mark.noted, run.first) : run.first;
    uncheckedFrom = Long.MAX_VALUE;
    overtaken = false;
    reading = begun;
    return begun;
  }

  /** Moves to the end of the run. Returns the origin for the notes of its tombstones. */
  PartitionEpoch pass(PartitionClaims run, long now) {
    observe(run, now);
    ReadEpoch current = reading();
    mark.noted = current == null ? mark.noted : notedWith(run);
    notesWait |= !run.tombstones.isEmpty();
    if (current == null) {
      uncheckedFrom = Math.min(uncheckedSince(), run.first);
      uncheckedRebalance = terms.rebalanceTurn;
      return new PartitionEpoch(cluster, topic, partition, Math.max(now, mark.latestReading + 1));
    }
    current.next = run.next;
    mark.reached = Math.max(mark.reached, run.next);
    mark.holes.dropOlderThan(now - terms.markTtlMillis);
    return current.origin;
  }

  private void observe(PartitionClaims run, long now) {
    mark.gap = Math.max(mark.gap, run.gap);
    if (!run.tombstones.isEmpty()) {
      mark.deletesUntil = now + terms.markTtlMillis;
    }
  }

  boolean seesCommits() {
    return seesCommits;
  }

  /** The notes of all tombstones so far are stored. */
  void notesStored() {
    notesWait = false;
    ReadEpoch current = reading();
    if (current != null) {
      mark.noted = Math.max(mark.noted, current.next);
    }
  }

  /** The notes that waited will never be stored. */
  void loseNotes(long now) {
    notesWait = false;
    mark.blindBefore = Math.max(now, mark.latestReading + 1);
    reading = null;
    previous = null;
  }

  /** Takes the start of a batch as a sign that the application has finished what lies before. */
  private void process(ReadEpoch by, long offset) {
    if (terms.trustsProcessed) {
      advance(mark.processed, by, offset);
    }
  }

  /** Records a commit, and returns whether the stored mark should hear of it. */
  boolean commit(long offset) {
    seesCommits = true;
    ReadEpoch current = reading;
    // Before a reading, and after a rebalance, a commit may be only where somebody else left off.
    if (current == null
        || (rebalanced() && (terms.isLocal() || offset > current.next + mark.gap))) {
      return false;
    }
    // An asynchronous commit can complete after a rewind. It says nothing of what was read since.
    if (previous != null && offset > current.next && previous.next > current.next) {
      return advance(mark.committed, previous, offset);
    }
    if (mark.committed.isEmpty()) {
      // So commits are seen after all, and the earlier readings had none.
      mark.holes.add(current.origin.reading(), 0, Math.min(current.firstOffset, current.readTo));
    }
    boolean news = advance(mark.committed, current, offset);
    if (!overtaken && !notesWait && offset > mark.noted) {
      mark.noted = offset;
      news = true;
    }
    tail.commit(offset);
    return news;
  }

  private boolean advance(OffsetsByEpoch progress, ReadEpoch by, long offset) {
    mark.latestReading = Math.max(mark.latestReading, by.covers);
    return progress.advance(by.covers, Math.min(offset, by.next));
  }

  /** What was delivered before a rebalance may not be all that was delivered. */
  private long uncheckedSince() {
    return uncheckedRebalance == terms.rebalanceTurn ? uncheckedFrom : Long.MAX_VALUE;
  }

  private boolean rebalanced() {
    return knownRebalance != terms.rebalanceTurn;
  }

  @Override
  CheckpointUpdate write() {
    return write(mark.reached, mark.noted);
  }

  /** Adds the writes of the tail's pages and the mark. */
  void writeAll(List<CheckpointUpdate> writes) {
    tail.writePages(writes);
    writes.add(write());
  }

  /** The mark that goes with a run's claims. It already speaks for them. */
  CheckpointUpdate writeWith(PartitionClaims run, long now) {
    observe(run, now);
    return write(Math.max(mark.reached, run.next), notedWith(run));
  }

  private long notedWith(PartitionClaims run) {
    long upTo = run.tombstones.isEmpty() ? run.next : run.tombstones.get(0).offset;
    return notesWait ? mark.noted : Math.max(mark.noted, upTo);
  }

  private CheckpointUpdate write(long reached, long noted) {
    if (reading() != null) {
      mark.tailFrom = tail.isEmpty() ? 0 : tail.from;
      mark.tailTo = tail.isEmpty() ? 0 : tail.to;
    }
    long ttl = Math.max(terms.markTtlMillis, mark.tailTo == 0 ? 0 : TrailingDuplicates.TTL_MILLIS);
    return write(mark.encode(reached, noted), ttl);
  }

  @Override
  void found(byte[] value, boolean byRead) {
    PartitionCheckpoint theirs = PartitionCheckpoint.decode(value);
    overtaken |= reading != null && theirs.latestReading > mark.latestReading;
    mark.merge(theirs);
  }
}
