package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.rule.ClaimStore.Consistency;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One consumer's state for one partition: its current {@link ReadEpoch}, and its copy of the
 * group's checkpoint. A read epoch is one uninterrupted pass through the partition, which a seek
 * back or another owner ends. An interceptor is told of neither, so this infers them from the
 * offsets, the rebalance count and the stored checkpoint.
 *
 * <p>For each batch, {@link BatchDeduplicator} calls {@link #beginBatch}, reads the checkpoint if
 * that asks for it, and calls {@link #currentOrNewEpoch}. After the claims it calls {@link
 * #advancePast}. The checkpoint is the value that this keeps in the store.
 */
final class PartitionState extends CompareAndSetValue {
  final TrailingDuplicates trailingDuplicates = new TrailingDuplicates(this);
  final PartitionCheckpoint checkpoint = new PartitionCheckpoint();

  /** A hash of the Kafka cluster's id. */
  private final int cluster;

  private final ConsumerContext context;

  /**
   * Null before the first record, and from the end of an epoch until the checkpoint has been read.
   */
  private @Nullable ReadEpoch epoch;

  /**
   * The epoch that a seek back has ended. An asynchronous commit of its offsets may still complete.
   */
  private @Nullable ReadEpoch epochBeforeSeek;

  /**
   * Whether the stored checkpoint has shown a later epoch: another consumer has had the partition.
   */
  private boolean fenced;

  /** The consumer's rebalance sequence at this partition's last batch. */
  private long knownRebalanceSequence;

  /** Whether the application has committed here in a way that an interceptor sees. */
  private boolean seesCommits;

  /** The lowest offset that was delivered while the store was down and no epoch could be opened. */
  private long firstUncheckedOffset = Long.MAX_VALUE;

  /** The consumer's rebalance sequence when {@link #firstUncheckedOffset} was last set. */
  private long rebalanceSequenceWhenUnchecked;

  /**
   * Whether a tombstone has been delivered that the {@link TombstoneTracker} has not stored yet.
   */
  private boolean hasPendingTombstones;

  PartitionState(int cluster, String topic, int partition, String group, ConsumerContext context) {
    super(
        Integer.toHexString(cluster) + ":" + topic + ":" + partition + ":" + group,
        topic,
        partition);
    this.cluster = cluster;
    this.context = context;
  }

  /** Null if the next batch will open a new epoch. */
  @Nullable ReadEpoch activeEpoch() {
    return fenced ? null : epoch;
  }

  /**
   * Ends the epoch if these records cannot continue it. If they can, then under {@code
   * drop_processed} the earlier ones now count as handled. Returns whether the checkpoint must be
   * read from the store.
   */
  boolean beginBatch(PartitionClaims partitionClaims) {
    ReadEpoch current = epoch;
    if (current == null) {
      return true;
    }
    // The offsets that this batch skips. A commit moves tombstonesStoredUpTo past transaction
    // markers, so those do not count.
    long jump =
        partitionClaims.firstOffset - Math.max(current.nextOffset, checkpoint.tombstonesStoredUpTo);
    // After a rebalance, another consumer may have owned this partition for a while. With a shared
    // store we would notice: the batch starts beyond our position, or the checkpoint has a newer
    // epoch. A local store cannot show what other processes did, so there every rebalance starts a
    // new epoch.
    boolean mayHaveMoved = hasRebalanced() && (jump > 0 || context.isLocal());
    if (fenced || mayHaveMoved || partitionClaims.firstOffset < current.nextOffset) {
      epochBeforeSeek = fenced || hasRebalanced() ? null : current;
      epoch = null;
    } else {
      markProcessed(current, partitionClaims.firstOffset);
    }
    // The journal (the one EVENTUAL store) fetches other processes' writes only when we read the
    // checkpoint. Normally a rebalance triggers that read. If rebalances cannot be counted, treat a
    // jump that is too long for transaction markers as a possible change of owner, and read it
    // then.
    return epoch == null
        || hasRebalanced()
        || (jump > PartitionCheckpoint.MAX_MARKER_GAP
            && context.consistency == Consistency.EVENTUAL
            && !context.countsRebalances);
  }

  /**
   * The epoch of these records. If a new one is opened, the checkpoint must have been read before.
   */
  ReadEpoch currentOrNewEpoch(PartitionClaims partitionClaims, long now) {
    ReadEpoch current = activeEpoch();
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
    // We may have delivered records before this batch, unchecked, while the store was down.
    long firstDeliveredOffset =
        Math.min(firstUncheckedOffsetSinceRebalance(), partitionClaims.firstOffset);
    ReadEpochOpener opener =
        new ReadEpochOpener(
            checkpoint, context, firstDeliveredOffset, fenced || hasRebalanced(), now);
    long handledUpTo = opener.recordDoubts(partitionClaims.firstOffset, seesCommits);
    PartitionReadEpoch partitionEpoch =
        new PartitionReadEpoch(cluster, topic, partition, opener.epoch);
    // The epoch takes its copy of the checkpoint here. It has the doubts recorded above, but not
    // the changes below, which are for later epochs.
    ReadEpoch opened =
        new ReadEpoch(
            partitionEpoch,
            true,
            partitionClaims.firstOffset,
            checkpoint.copy(),
            context.trustsProcessed);
    if (context.isLocal()) {
      // If rebalances cannot be counted, assume that one has just happened.
      opened.assignedAtSequence =
          context.countsRebalances
              ? context.lastRebalanceSequence
              : context.rebalanceSequence.next();
    }
    trailingDuplicates.begin(checkpoint, partitionClaims.firstOffset, handledUpTo);
    // What earlier epochs read beyond handledUpTo may never have been handled. Add that range to
    // the checkpoint, so that our commits do not make it look handled.
    opened.addInDoubtRange(checkpoint.inDoubtRanges, handledUpTo, checkpoint.readEndOffset);
    if (epochBeforeSeek != null) {
      markProcessed(epochBeforeSeek, partitionClaims.firstOffset);
    }
    opener.becomeLatestEpoch(partitionClaims.firstOffset);
    checkpoint.tombstonesStoredUpTo =
        hasPendingTombstones
            ? Math.min(checkpoint.tombstonesStoredUpTo, partitionClaims.firstOffset)
            : partitionClaims.firstOffset;
    firstUncheckedOffset = Long.MAX_VALUE;
    fenced = false;
    epoch = opened;
    return opened;
  }

  /** Moves past these records. Returns the epoch under which to store their tombstones. */
  PartitionReadEpoch advancePast(PartitionClaims partitionClaims, long now) {
    recordGapsAndTombstones(partitionClaims, now);
    ReadEpoch current = activeEpoch();
    checkpoint.tombstonesStoredUpTo =
        current == null
            ? checkpoint.tombstonesStoredUpTo
            : tombstonesStoredUpToWith(partitionClaims);
    hasPendingTombstones |= !partitionClaims.tombstones.isEmpty();
    if (current == null) {
      firstUncheckedOffset =
          Math.min(firstUncheckedOffsetSinceRebalance(), partitionClaims.firstOffset);
      rebalanceSequenceWhenUnchecked = context.lastRebalanceSequence;
      return new PartitionReadEpoch(
          cluster, topic, partition, Math.max(now, checkpoint.latestEpoch + 1));
    }
    current.nextOffset = partitionClaims.nextOffset;
    checkpoint.readEndOffset = Math.max(checkpoint.readEndOffset, partitionClaims.nextOffset);
    checkpoint.inDoubtRanges.removeOlderThan(now - context.checkpointTtlMs);
    return current.partitionEpoch;
  }

  private void recordGapsAndTombstones(PartitionClaims partitionClaims, long now) {
    checkpoint.maxMarkerGap = Math.max(checkpoint.maxMarkerGap, partitionClaims.maxMarkerGap);
    if (!partitionClaims.tombstones.isEmpty()) {
      checkpoint.hasTombstonesUntilMs = now + context.checkpointTtlMs;
    }
  }

  boolean seesCommits() {
    return seesCommits;
  }

  /** The entries of all tombstones so far have been stored. */
  void onTombstonesStored() {
    hasPendingTombstones = false;
    ReadEpoch current = activeEpoch();
    if (current != null) {
      checkpoint.tombstonesStoredUpTo =
          Math.max(checkpoint.tombstonesStoredUpTo, current.nextOffset);
    }
  }

  /**
   * The pending tombstones will never be stored, so any key may have been deleted. End the epoch. A
   * record with a key is then delivered if its first copy is from before now.
   */
  void onTombstonesDiscarded(long now) {
    hasPendingTombstones = false;
    checkpoint.tombstonesUnknownBeforeEpoch = Math.max(now, checkpoint.latestEpoch + 1);
    epoch = null;
    epochBeforeSeek = null;
  }

  /**
   * Under {@code drop_processed}, takes a new batch as proof that the records before it are
   * handled.
   */
  private void markProcessed(ReadEpoch epoch, long offset) {
    if (context.trustsProcessed) {
      recordProgress(checkpoint.processed, epoch, offset);
    }
  }

  /** Records a commit, and returns whether the checkpoint has changed and should be stored. */
  boolean onCommit(long offset) {
    seesCommits = true;
    ReadEpoch current = epoch;
    // The committed offset may only be where another consumer left off: before our first record,
    // after a rebalance with a local store, and after a rebalance if it is beyond what we have
    // read. Then it does not show that our first copies were handled, so ignore it. Later copies of
    // those records may be delivered.
    if (current == null
        || (hasRebalanced()
            && (context.isLocal() || offset > current.nextOffset + checkpoint.maxMarkerGap))) {
      return false;
    }
    // An asynchronous commit can complete after a seek back. It covers what the epoch before the
    // seek read, so record it for that epoch. Counted for this one, it would mark unhandled records
    // as done.
    if (epochBeforeSeek != null
        && offset > current.nextOffset
        && epochBeforeSeek.nextOffset > current.nextOffset) {
      return recordProgress(checkpoint.committed, epochBeforeSeek, offset);
    }
    if (checkpoint.committed.isEmpty()) {
      // The checkpoint had no commit, so this epoch assumed that the group commits in a way that we
      // cannot see, and has committed everything below our first offset. This commit shows that we
      // do see commits. So earlier epochs made none: put what they read in doubt.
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

  private boolean recordProgress(OffsetsByReadEpoch progress, ReadEpoch epoch, long offset) {
    checkpoint.latestEpoch = Math.max(checkpoint.latestEpoch, epoch.commitEpoch);
    return progress.advance(epoch.commitEpoch, Math.min(offset, epoch.nextOffset));
  }

  /**
   * After a rebalance, another consumer may have read on in between, so the offset no longer
   * counts.
   */
  private long firstUncheckedOffsetSinceRebalance() {
    return rebalanceSequenceWhenUnchecked == context.lastRebalanceSequence
        ? firstUncheckedOffset
        : Long.MAX_VALUE;
  }

  private boolean hasRebalanced() {
    return knownRebalanceSequence != context.lastRebalanceSequence;
  }

  @Override
  CheckpointUpdate newWrite() {
    return write(checkpoint.readEndOffset, checkpoint.tombstonesStoredUpTo);
  }

  /** Queues the writes of the changed chunks of trailing duplicates, and of the checkpoint. */
  void queueWrites(List<CheckpointUpdate> writes) {
    trailingDuplicates.queueChunkWrites(writes);
    writes.add(newWrite());
  }

  /**
   * The checkpoint to write together with these claims. It already includes their offsets, so that
   * after a crash the next epoch puts them in doubt.
   */
  CheckpointUpdate newWriteIncluding(PartitionClaims partitionClaims, long now) {
    recordGapsAndTombstones(partitionClaims, now);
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
    if (activeEpoch() != null) {
      checkpoint.trailingStartOffset =
          trailingDuplicates.isEmpty() ? 0 : trailingDuplicates.startOffset;
      checkpoint.trailingEndOffset =
          trailingDuplicates.isEmpty() ? 0 : trailingDuplicates.endOffset;
    }
    long ttl =
        Math.max(
            context.checkpointTtlMs,
            checkpoint.trailingEndOffset == 0 ? 0 : TrailingDuplicates.TTL_MS);
    return newWrite(checkpoint.encode(readEndOffset, tombstonesStoredUpTo), ttl);
  }

  @Override
  void onStoredValue(byte[] value, boolean byRead) {
    PartitionCheckpoint stored = PartitionCheckpoint.decode(value);
    fenced |= epoch != null && stored.latestEpoch > checkpoint.latestEpoch;
    checkpoint.merge(stored);
  }
}
