package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.rule.ClaimStore.Consistency;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Follows one consumer through one partition: its readings, and its view of the group's mark. */
final class PartitionState extends StoredValue {
  final TrailingDuplicates trailingDuplicates = new TrailingDuplicates(this);
  final PartitionCheckpoint checkpoint = new PartitionCheckpoint();
  private final int cluster;
  private final ConsumerContext context;

  /** Null before the first record, and from the end of a reading until the mark has been read. */
  private @Nullable ReadEpoch epoch;

  /** The reading that a step back has ended. */
  private @Nullable ReadEpoch epochBeforeSeek;

  /** Whether the mark has shown a later reading: the partition was with another consumer. */
  private boolean fenced;

  /** The consumer's last rebalance when the mark was last read for a batch. */
  private long knownRebalanceSequence;

  /** Whether the application has committed here in a way that an interceptor sees. */
  private boolean seesCommits;

  /** The lowest offset that was delivered while no reading could begin. */
  private long firstUncheckedOffset = Long.MAX_VALUE;

  private long uncheckedRebalanceSequence;

  /** Whether a tombstone has been delivered whose note is not stored yet. */
  private boolean hasPendingTombstones;

  PartitionState(int cluster, String topic, int partition, String group, ConsumerContext context) {
    super(
        Integer.toHexString(cluster) + ":" + topic + ":" + partition + ":" + group,
        topic,
        partition);
    this.cluster = cluster;
    this.context = context;
  }

  /** Null if the next batch begins a reading. */
  @Nullable ReadEpoch epoch() {
    return fenced ? null : epoch;
  }

  /** Ends the reading if the run cannot be part of it. Returns whether the mark must be read. */
  boolean needsCheckpointRead(PartitionClaims partitionClaims) {
    ReadEpoch current = epoch;
    if (current == null) {
      return true;
    }
    long jump =
        partitionClaims.firstOffset - Math.max(current.nextOffset, checkpoint.tombstonesStoredUpTo);
    // Others' records would have moved the offsets, or a shared mark. A local one shows nothing.
    boolean mayHaveMoved = hasRebalanced() && (jump > 0 || context.isLocal());
    if (fenced || mayHaveMoved || partitionClaims.firstOffset < current.nextOffset) {
      epochBeforeSeek = fenced || hasRebalanced() ? null : current;
      epoch = null;
    } else {
      markProcessed(current, partitionClaims.firstOffset);
    }
    // A journal shows others' work only to a read, so without a count a jump must ask for one.
    return epoch == null
        || hasRebalanced()
        || (jump > PartitionCheckpoint.MAX_MARKER_GAP
            && context.consistency == Consistency.EVENTUAL
            && !context.countsRebalances);
  }

  /** Returns the run's reading, and begins it if need be. The mark must have been read for that. */
  ReadEpoch currentOrNewEpoch(PartitionClaims partitionClaims, long now) {
    ReadEpoch current = epoch();
    if (current == null) {
      current = openEpoch(partitionClaims, now);
    } else if (!hasRebalanced()) {
      checkpoint.maxMarkerGap =
          PartitionCheckpoint.maxMarkerGap(
              checkpoint.maxMarkerGap, partitionClaims.firstOffset - current.nextOffset);
    }
    knownRebalanceSequence = context.lastRebalanceSequence;
    return current;
  }

  private ReadEpoch openEpoch(PartitionClaims partitionClaims, long now) {
    long delivered = Math.min(firstUncheckedOffsetSinceRebalance(), partitionClaims.firstOffset);
    EpochStart start =
        new EpochStart(checkpoint, context, delivered, fenced || hasRebalanced(), now);
    long handledUpTo = start.addInDoubtRanges(partitionClaims.firstOffset, seesCommits);
    PartitionEpoch partitionEpoch = new PartitionEpoch(cluster, topic, partition, start.epoch);
    ReadEpoch opened =
        new ReadEpoch(
            partitionEpoch,
            true,
            partitionClaims.firstOffset,
            checkpoint.copy(),
            context.trustsProcessed);
    if (context.isLocal()) {
      opened.assignedAtSequence =
          context.countsRebalances
              ? context.lastRebalanceSequence
              : context.rebalanceSequence.next();
    }
    trailingDuplicates.begin(checkpoint, partitionClaims.firstOffset, handledUpTo);
    opened.addInDoubtRange(checkpoint.inDoubtRanges, handledUpTo, checkpoint.readEndOffset);
    if (epochBeforeSeek != null) {
      markProcessed(epochBeforeSeek, partitionClaims.firstOffset);
    }
    start.becomeLatestEpoch(partitionClaims.firstOffset);
    checkpoint.tombstonesStoredUpTo =
        hasPendingTombstones
            ? Math.min(checkpoint.tombstonesStoredUpTo, partitionClaims.firstOffset)
            : partitionClaims.firstOffset;
    firstUncheckedOffset = Long.MAX_VALUE;
    fenced = false;
    epoch = opened;
    return opened;
  }

  /** Moves to the end of the run. Returns the origin for the notes of its tombstones. */
  PartitionEpoch advancePast(PartitionClaims partitionClaims, long now) {
    observe(partitionClaims, now);
    ReadEpoch current = epoch();
    checkpoint.tombstonesStoredUpTo =
        current == null
            ? checkpoint.tombstonesStoredUpTo
            : tombstonesStoredUpToWith(partitionClaims);
    hasPendingTombstones |= !partitionClaims.tombstones.isEmpty();
    if (current == null) {
      firstUncheckedOffset =
          Math.min(firstUncheckedOffsetSinceRebalance(), partitionClaims.firstOffset);
      uncheckedRebalanceSequence = context.lastRebalanceSequence;
      return new PartitionEpoch(
          cluster, topic, partition, Math.max(now, checkpoint.latestEpoch + 1));
    }
    current.nextOffset = partitionClaims.nextOffset;
    checkpoint.readEndOffset = Math.max(checkpoint.readEndOffset, partitionClaims.nextOffset);
    checkpoint.inDoubtRanges.removeOlderThan(now - context.checkpointTtlMs);
    return current.partitionEpoch;
  }

  private void observe(PartitionClaims partitionClaims, long now) {
    checkpoint.maxMarkerGap = Math.max(checkpoint.maxMarkerGap, partitionClaims.maxMarkerGap);
    if (!partitionClaims.tombstones.isEmpty()) {
      checkpoint.hasTombstonesUntilMs = now + context.checkpointTtlMs;
    }
  }

  boolean seesCommits() {
    return seesCommits;
  }

  /** The notes of all tombstones so far are stored. */
  void onTombstonesStored() {
    hasPendingTombstones = false;
    ReadEpoch current = epoch();
    if (current != null) {
      checkpoint.tombstonesStoredUpTo =
          Math.max(checkpoint.tombstonesStoredUpTo, current.nextOffset);
    }
  }

  /** The notes that waited will never be stored. */
  void onTombstonesDiscarded(long now) {
    hasPendingTombstones = false;
    checkpoint.tombstonesUnknownBeforeEpoch = Math.max(now, checkpoint.latestEpoch + 1);
    epoch = null;
    epochBeforeSeek = null;
  }

  /** Takes the start of a batch as a sign that the application has finished what lies before. */
  private void markProcessed(ReadEpoch epoch, long offset) {
    if (context.trustsProcessed) {
      recordProgress(checkpoint.processed, epoch, offset);
    }
  }

  /** Records a commit, and returns whether the stored mark should hear of it. */
  boolean onCommit(long offset) {
    seesCommits = true;
    ReadEpoch current = epoch;
    // Before a reading, and after a rebalance, a commit may be only where somebody else left off.
    if (current == null
        || (hasRebalanced()
            && (context.isLocal() || offset > current.nextOffset + checkpoint.maxMarkerGap))) {
      return false;
    }
    // An asynchronous commit can complete after a rewind. It says nothing of what was read since.
    if (epochBeforeSeek != null
        && offset > current.nextOffset
        && epochBeforeSeek.nextOffset > current.nextOffset) {
      return recordProgress(checkpoint.committed, epochBeforeSeek, offset);
    }
    if (checkpoint.committed.isEmpty()) {
      // So commits are seen after all, and the earlier readings had none.
      checkpoint.inDoubtRanges.add(
          current.partitionEpoch.epoch(),
          0,
          Math.min(current.firstOffset, current.previousReadEndOffset));
    }
    boolean changed = recordProgress(checkpoint.committed, current, offset);
    if (!fenced && !hasPendingTombstones && offset > checkpoint.tombstonesStoredUpTo) {
      checkpoint.tombstonesStoredUpTo = offset;
      changed = true;
    }
    trailingDuplicates.onCommit(offset);
    return changed;
  }

  private boolean recordProgress(OffsetsByEpoch progress, ReadEpoch epoch, long offset) {
    checkpoint.latestEpoch = Math.max(checkpoint.latestEpoch, epoch.commitEpoch);
    return progress.advance(epoch.commitEpoch, Math.min(offset, epoch.nextOffset));
  }

  /** What was delivered before a rebalance may not be all that was delivered. */
  private long firstUncheckedOffsetSinceRebalance() {
    return uncheckedRebalanceSequence == context.lastRebalanceSequence
        ? firstUncheckedOffset
        : Long.MAX_VALUE;
  }

  private boolean hasRebalanced() {
    return knownRebalanceSequence != context.lastRebalanceSequence;
  }

  @Override
  CheckpointUpdate write() {
    return write(checkpoint.readEndOffset, checkpoint.tombstonesStoredUpTo);
  }

  /** Adds the writes of the tail's pages and the mark. */
  void queueWrites(List<CheckpointUpdate> writes) {
    trailingDuplicates.queueChunkWrites(writes);
    writes.add(write());
  }

  /** The mark that goes with a run's claims. It already speaks for them. */
  CheckpointUpdate writeIncluding(PartitionClaims partitionClaims, long now) {
    observe(partitionClaims, now);
    return write(
        Math.max(checkpoint.readEndOffset, partitionClaims.nextOffset),
        tombstonesStoredUpToWith(partitionClaims));
  }

  private long tombstonesStoredUpToWith(PartitionClaims partitionClaims) {
    long upTo =
        partitionClaims.tombstones.isEmpty()
            ? partitionClaims.nextOffset
            : partitionClaims.tombstones.get(0).offset;
    return hasPendingTombstones
        ? checkpoint.tombstonesStoredUpTo
        : Math.max(checkpoint.tombstonesStoredUpTo, upTo);
  }

  private CheckpointUpdate write(long readEndOffset, long tombstonesStoredUpTo) {
    if (epoch() != null) {
      checkpoint.trailingStartOffset =
          trailingDuplicates.isEmpty() ? 0 : trailingDuplicates.startOffset;
      checkpoint.trailingEndOffset =
          trailingDuplicates.isEmpty() ? 0 : trailingDuplicates.endOffset;
    }
    long ttl =
        Math.max(
            context.checkpointTtlMs,
            checkpoint.trailingEndOffset == 0 ? 0 : TrailingDuplicates.TTL_MS);
    return write(checkpoint.encode(readEndOffset, tombstonesStoredUpTo), ttl);
  }

  @Override
  void onUnexpectedValue(byte[] value, boolean byRead) {
    PartitionCheckpoint stored = PartitionCheckpoint.decode(value);
    fenced |= epoch != null && stored.latestEpoch > checkpoint.latestEpoch;
    checkpoint.merge(stored);
  }
}
