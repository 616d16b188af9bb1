package io.kafkadedup.internal.rule;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.config.RedeliveryMode;
import io.kafkadedup.internal.rule.ClaimStore.Consistency;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One consumer's state for one partition: its current read epoch, and its copy of the group's
 * checkpoint. A read epoch is one uninterrupted pass through the partition, which a seek back or a
 * revocation ends. An interceptor is told of neither, so this infers them from the offsets, the
 * rebalance count and the stored checkpoint.
 *
 * <pre>
 * IDLE --proposeEpoch--&gt; OPENING --the store takes the checkpoint--&gt; READING
 *   ^                        |                                          |
 *   +--- it refuses it ------+        a seek back, a revocation, or ----+
 *   +-------------------------------- another consumer's later epoch
 * </pre>
 */
final class PartitionState extends CompareAndSetValue implements ReadState {
  private static final Logger LOG = LoggerFactory.getLogger(PartitionState.class);
  private static final long NO_OFFSET = Long.MAX_VALUE;

  private enum Phase {
    /** The next batch needs a new epoch. */
    IDLE,
    /** An epoch has been proposed. No claim carries its number until the store has taken it. */
    OPENING,
    READING
  }

  /** This consumer's pass through the partition. A seek forward does not end it. */
  private static final class ReadEpoch {
    final long number;
    final long firstOffset;

    /** No earlier epoch is known to have read this offset or a higher one. */
    final long previousMaxOffset;

    /** The rebalance sequence from when the partition was assigned. 0 unless the cache is local. */
    final long assignedAtSequence;

    /** The offset after the last record read. */
    long nextOffset;

    /** The consumer's rebalance sequence at this epoch's last batch. */
    long lastBatchSequence;

    /**
     * The first offset that this consumer delivered after the epoch, if no new one could be opened.
     */
    long successorOffset = NO_OFFSET;

    ReadEpoch(long number, long firstOffset, long previousMaxOffset, long assignedAtSequence) {
      this.number = number;
      this.firstOffset = firstOffset;
      this.previousMaxOffset = previousMaxOffset;
      this.assignedAtSequence = assignedAtSequence;
      this.nextOffset = firstOffset;
    }
  }

  private final ConsumerContext context;
  private final PartitionStates siblings;
  private final EpochArchive archive;
  private final TrailingDuplicates trailing = new TrailingDuplicates(this);

  private Phase phase = Phase.IDLE;
  private String whyIdle = "it is this consumer's first batch of the partition";
  private PartitionCheckpoint checkpoint = new PartitionCheckpoint();

  /** While {@link Phase#OPENING}: the checkpoint with the proposed epoch. */
  private @Nullable PartitionCheckpoint proposal;

  /** The running epoch, or while there is none the last one. */
  private @Nullable ReadEpoch epoch;

  /** The one before, whose asynchronous commits may still be reported. */
  private @Nullable ReadEpoch previousEpoch;

  private PartitionReadEpoch claimEpoch;

  /** The lowest offset that was delivered while the store was down and no epoch could be opened. */
  private long firstUncheckedOffset = NO_OFFSET;

  private long firstUncheckedSequence;

  /** The first and the last tombstone that the {@link KeyResetTracker} has not stored yet. */
  private long unstoredTombstoneOffset = ReadPosition.NONE;

  private long lastUnstoredResetOffset = -1;

  /** Whether resets were discarded, and the store has not been told yet. */
  private boolean hasDiscardedResets;

  private boolean hasReportedCommit;

  PartitionState(
      PartitionReadEpoch partition,
      ConsumerContext context,
      PartitionStates siblings,
      EpochArchive archive) {
    super(checkpointName(partition, context), partition.topic(), partition.partition());
    this.claimEpoch = partition;
    this.context = context;
    this.siblings = siblings;
    this.archive = archive;
  }

  /** A stored format: see docs/stored-format.md. */
  private static String checkpointName(PartitionReadEpoch partition, ConsumerContext context) {
    return Integer.toHexString(partition.cluster())
        + ":"
        + partition.topic()
        + ":"
        + partition.partition()
        + ":"
        + context.group;
  }

  // Transitions.

  boolean isReading() {
    return phase == Phase.READING;
  }

  /**
   * Ends the epoch if a batch at this offset cannot continue it. Returns whether the checkpoint
   * must be read from the store first.
   */
  boolean onBatch(long firstOffset) {
    ReadEpoch current = epoch;
    if (current == null || !isReading()) {
      phase = Phase.IDLE;
    } else if (mayHaveLostPositionSince(current)) {
      // The position may have gone back to the commit, and the records since may have left the log,
      // so that the offsets show no step back. End
      // the epoch, or a copy of a record that the application threw away would be dropped.
      endEpoch("the consumer has rebalanced");
    } else if (firstOffset < current.nextOffset) {
      markProcessed(current, Math.min(firstOffset, current.nextOffset), false);
      endEpoch("the consumer has sought back");
    } else {
      markProcessed(current, current.nextOffset, true);
      // The journal catches up with other processes' writes when we read the checkpoint. Normally a
      // rebalance triggers that read. Where a partition can move without one that we see, read it
      // at any jump that transaction markers do not explain, or a tombstone could be missed.
      return hasRebalancedSince(current)
          || (context.consistency == Consistency.EVENTUAL
              && context.rebalances().mayMissMoves()
              && firstOffset - current.nextOffset > checkpoint.markerGap());
    }
    return true;
  }

  private void endEpoch(String why) {
    if (isReading()) {
      whyIdle = why;
    }
    phase = Phase.IDLE;
  }

  /** Returns the write that opens an epoch. The checkpoint must have been read before. */
  CheckpointUpdate proposeEpoch(long firstOffset) {
    PartitionCheckpoint proposed = context.codec.decode(context.codec.encode(checkpoint));

    long number =
        context.newEpoch(
            Math.max(
                Math.max(proposed.latestEpoch(), claimEpoch.epoch()) + 1,
                proposed.resets.unknownBeforeEpoch()));
    HandOver handOver =
        new HandOver(
            proposed,
            context,
            Math.min(firstOffset, firstUncheckedOffsetSinceRebalance()),
            isLatestEpochOurs(),
            epoch == null ? context.rebalances().lastSequence != 0 : hasRebalancedSince(epoch));
    if (hasDiscardedResets || handOver.mayHaveMissedTombstones()) {
      proposed.resets.markUnknownBefore(number);
    }
    if (context.hasSeenCommit(topic)) {
      proposed.markSeesCommits();
    }
    long before = proposed.latestEpoch();
    proposed.open(
        number,
        firstOffset,
        handOver.assumedOffset(),
        context.now() + context.retention.version1TrustedForMs());
    proposed.setTrailing(
        TrailingDuplicates.rangeToResume(
            proposed.trailing(),
            firstOffset,
            proposed.isDoneBelow(before, proposed.trailing().startOffset)));
    proposed.position().setUnstoredTombstoneOffset(unstoredTombstoneOffset);
    proposal = proposed;
    phase = Phase.OPENING;
    CheckpointUpdate write = newWrite(proposed);
    archive.queueWrites(
        name, claimEpoch, proposed, context.retention.entryExpiryPolicy(proposed.idLifetime));
    return write;
  }

  private void beginEpoch(PartitionCheckpoint opened) {
    checkpoint = opened;
    checkpoint.onEpochsArchived();
    long firstOffset = checkpoint.position().endOffset();

    previousEpoch = epoch;
    epoch =
        new ReadEpoch(
            checkpoint.latestEpoch(),
            firstOffset,
            checkpoint.maxReadOffset(),
            context.assignmentSequence());
    epoch.lastBatchSequence = context.rebalances().lastSequence;
    claimEpoch = claimEpoch.withEpoch(epoch.number);
    trailing.begin(checkpoint.trailing(), firstOffset);
    firstUncheckedOffset = NO_OFFSET;
    proposal = null;
    phase = Phase.READING;
    LOG.debug(
        "Read epoch {} of {}-{} begins at offset {}, because {}{}",
        epoch.number,
        topic,
        partition,
        firstOffset,
        whyIdle,
        checkpoint.resets.unknownBeforeEpoch() == epoch.number
            ? ". Tombstones may have been missed"
            : "");
  }

  /** Moves past a batch, whether it is checked or not. Call it before its claims are sent. */
  void advancePast(PartitionClaims batch) {
    ReadEpoch current = epoch;
    checkpoint.addGap(batch.maxMarkerGap());
    if (current != null && isReading()) {
      checkpoint.addGap(hasRebalancedSince(current) ? 0 : batch.firstOffset - current.nextOffset);
      current.nextOffset = batch.nextOffset();
      current.lastBatchSequence = context.rebalances().lastSequence;
      checkpoint.advanceTo(current.nextOffset);
      claimEpoch = claimEpoch.withRebalanceSequence(context.currentRebalanceSequence());
    } else {
      if (current != null) {
        current.successorOffset = Math.min(current.successorOffset, batch.firstOffset);
      }
      firstUncheckedOffset = Math.min(firstUncheckedOffsetSinceRebalance(), batch.firstOffset);
      firstUncheckedSequence = context.rebalances().lastSequence;
    }
    for (int i = 0; i < batch.tombstoneCount(); i++) {
      unstoredTombstoneOffset = Math.min(unstoredTombstoneOffset, batch.tombstone(i).offset);
      lastUnstoredResetOffset = Math.max(lastUnstoredResetOffset, batch.tombstone(i).offset);
    }
  }

  /**
   * Under {@code drop_processed}, takes a new batch as proof that the records before it are
   * handled. After a seek back that holds only for their redelivery: one that has left the log is
   * not done.
   */
  private void markProcessed(ReadEpoch of, long offset, boolean isDone) {
    if (context.redelivery == RedeliveryMode.DROP_PROCESSED) {
      checkpoint.processed.advance(of.number, offset);
      checkpoint.markDone(of.number, 0, isDone ? offset : 0);
    }
  }

  /** Records a commit. Returns whether the checkpoint has changed, and should be stored. */
  boolean onCommit(long offset) {
    if (!hasReportedCommit) {
      hasReportedCommit = true;
      context.onCommit(topic);
    }
    ReadEpoch current = epoch;
    if (current == null) {
      // Before our first record, a commit is only where another consumer left off.
      return false;
    }
    boolean changed = !checkpoint.seesCommits();
    checkpoint.markSeesCommits();
    // An asynchronous commit can be reported after a seek back. If it lies beyond this epoch's
    // records it is not for those, and must not make them done.
    boolean precedesSeek =
        previousEpoch != null
            && previousEpoch.nextOffset > current.nextOffset
            && offset > current.nextOffset;
    if (!precedesSeek && countCommit(current, offset)) {
      changed = true;
      if (isReading()) {
        checkpoint.position().advanceTo(offset);
        trailing.onCommit(offset);
      }
    }
    return (previousEpoch != null && countCommit(previousEpoch, offset)) || changed;
  }

  /** Counts a commit for an epoch if it shows that this epoch's records were handled. */
  private boolean countCommit(ReadEpoch of, long offset) {
    // In each of these cases the consumer's position may have got to the offset another way: past
    // records that left the log, or by another process's work. Ignore the commit. Copies of this
    // epoch's uncommitted records then pass, where otherwise one of them could be lost.
    if (offset >= of.successorOffset || mayHaveLostPositionSince(of)) {
      return false;
    }
    long doneOffset = Math.min(offset, of.nextOffset);
    boolean isHighest = checkpoint.committed.advance(of.number, doneOffset);
    return checkpoint.markDone(of.number, offset, doneOffset) || isHighest;
  }

  /** Records that the consumer closes. Returns whether the next owner needs to know. */
  boolean onClose() {
    boolean matters =
        isReading()
            && !context.isLocal()
            && checkpoint.resets.hasTombstonesUntilMs() > context.now();
    if (matters) {
      checkpoint.position().close();
    }
    return matters;
  }

  private boolean isLatestEpochOurs() {
    return epoch != null && epoch.number == checkpoint.latestEpoch();
  }

  private boolean hasRebalancedSince(ReadEpoch of) {
    return of.lastBatchSequence != context.rebalances().lastSequence;
  }

  /** A local cache cannot see other owners, so there any rebalance counts. */
  private boolean mayHaveLostPositionSince(ReadEpoch of) {
    return context.isLocal()
        ? hasRebalancedSince(of)
        : of.lastBatchSequence < context.rebalances().reassignedSequence;
  }

  /** After a rebalance, another consumer may have read on in between. */
  private long firstUncheckedOffsetSinceRebalance() {
    return firstUncheckedSequence == context.rebalances().lastSequence
        ? firstUncheckedOffset
        : NO_OFFSET;
  }

  // Key resets.

  @Override
  public void onPassedCopy(long offset) {
    lastUnstoredResetOffset = Math.max(lastUnstoredResetOffset, offset);
  }

  @Override
  public void onResetsStored() {
    unstoredTombstoneOffset = ReadPosition.NONE;
    lastUnstoredResetOffset = -1;
  }

  @Override
  public void onResetsDiscarded() {
    onResetsStored();
    hasDiscardedResets = true;
    endEpoch("a cache outage had more tombstones than can be kept");
  }

  boolean hasUnstoredResets() {
    return lastUnstoredResetOffset >= 0;
  }

  // The checkpoint in the store.

  TrailingDuplicates trailingDuplicates() {
    return trailing;
  }

  /**
   * Whether to read the checkpoint before writing it without a batch. A compare-and-set succeeds if
   * the store has lost the value, and would put back ours, which lacks what later owners knew.
   */
  boolean mayBeOutOfDate() {
    return epoch == null
        || !isReading()
        || hasRebalancedSince(epoch)
        || hasUnstoredResets()
        || checkpoint.position().isClosed();
  }

  boolean seesCommits() {
    return checkpoint.seesCommits();
  }

  @Override
  CheckpointUpdate newWrite() {
    if (isLatestEpochOurs()) {
      checkpoint.position().setUnstoredTombstoneOffset(unstoredTombstoneOffset);
    }
    if (isReading()) {
      checkpoint.setTrailing(trailing.range());
    } else {
      phase = Phase.IDLE;
      if (hasDiscardedResets) {
        checkpoint.resets.markUnknownBefore(checkpoint.latestEpoch() + 1);
      }
    }
    return newWrite(checkpoint);
  }

  private CheckpointUpdate newWrite(PartitionCheckpoint written) {
    summarize(written);
    written.removeExpiredVersion1(context.now());

    boolean longTerm = written.seesCommits() || written.trailing().chunkCount > 0;
    return newWrite(
        context.codec.encode(written),
        context.retention.checkpointTtlMs(written.idLifetime, longTerm));
  }

  /** Adds the ids and the resets that are about to be stored. */
  private void summarize(PartitionCheckpoint into) {
    context.retention.extend(into.idLifetime, context.now());
    if (hasUnstoredResets()) {
      into.resets.addReset(into.latestEpoch(), lastUnstoredResetOffset);
    }
    if (unstoredTombstoneOffset != ReadPosition.NONE) {
      into.resets.expectTombstonesUntil(
          context.now() + context.retention.tombstonesExpectedForMs(into.idLifetime));
    }
  }

  @Override
  void onWritten() {
    hasDiscardedResets = false;
    if (phase == Phase.OPENING) {
      beginEpoch(requireNonNull(proposal));
    }
  }

  @Override
  void onStoredValue(byte[] value) {
    PartitionCheckpoint stored = context.codec.decode(value);
    if (checkpoint.originEpoch() != 0 && stored.originEpoch() > checkpoint.originEpoch()) {
      // Another consumer has begun a new checkpoint.
      onAbsent();
    }

    checkpoint = PartitionCheckpoint.merge(stored, checkpoint, false);
    if (!isLatestEpochOurs()) {
      endEpoch("another consumer has read the partition");
    } else if (checkpoint.resets.unknownBeforeEpoch() > checkpoint.latestEpoch()) {
      endEpoch("the cache has lost some of its entries");
    }
  }

  @Override
  void onAbsent() {
    // The store has lost the checkpoint, and with it where other owners' resets are. Forget ours
    // too. Otherwise a copy could be dropped for a first copy that is done, after its tombstone.
    checkpoint = new PartitionCheckpoint();
    endEpoch("the cache has lost the partition's checkpoint");
  }

  // What the resolver and the policy ask.

  @Override
  public PartitionReadEpoch claimEpoch() {
    return claimEpoch;
  }

  @Override
  public long latestEpoch() {
    return checkpoint.latestEpoch();
  }

  @Override
  public String resetScope() {
    return name;
  }

  @Override
  public ExpiryPolicy entryExpiryPolicy() {
    summarize(checkpoint);
    return context.retention.entryExpiryPolicy(checkpoint.idLifetime);
  }

  @Override
  public boolean mayHaveResetFor(RecordLocation first, long offset) {
    boolean orderIsIrrelevant =
        !holds(first)
            || (context.redelivery != RedeliveryMode.DELIVER
                && first.epoch() != claimEpoch.epoch()
                && isReplaying(first, offset));
    // An earlier checkpoint may have been lost, while its resets are still there.
    return first.epoch() < checkpoint.originEpoch()
        || (orderIsIrrelevant
            ? checkpoint.resets.hasAny()
            : checkpoint.resets.mayHaveAnyAfter(first) || mayHaveMissedTombstoneSince(first));
  }

  @Override
  public boolean mayHaveReadBefore(long offset) {
    return offset < requireNonNull(epoch).previousMaxOffset;
  }

  @Override
  public void queueDoneLookup(RecordLocation first) {
    PartitionState owner = stateThatKnows(first);
    if (owner != null) {
      archive.queueLookup(owner.name, owner.checkpoint, first);
    }
  }

  @Override
  public boolean isDone(RecordLocation first) {
    PartitionState owner = stateThatKnows(first);
    return owner != null && archive.isDone(owner.checkpoint, first);
  }

  /** The state whose checkpoint says whether a first copy is done, or null if none is needed. */
  private @Nullable PartitionState stateThatKnows(RecordLocation first) {
    if (holds(first)) {
      return first.epoch() == claimEpoch.epoch() ? null : this;
    } else if (mayRelyOnOtherPartition(first)
        || first.partitionEpoch().cluster() != claimEpoch.cluster()) {
      return null;
    }
    // An assumed commit does not count here. Another process may have got past the first copy by
    // dropping it for this very record.
    PartitionState other = siblings.storedState(first.partitionEpoch());
    return other.seesCommits() ? other : null;
  }

  @Override
  public Reason decide(RecordLocation first, ConflictingRecord record) {
    return DuplicatePolicy.decide(first, record, this, context.redelivery);
  }

  @Override
  public boolean adopts(RecordLocation first) {
    // Two groups that read the partition side by side would otherwise take each other's claims.
    return !context.sharesNamespace || first.epoch() < claimEpoch.epoch();
  }

  boolean holds(RecordLocation first) {
    return first.partitionEpoch().isSamePartition(claimEpoch);
  }

  boolean wasCommitted(RecordLocation first) {
    return first.offset() < checkpoint.committed.offsetFor(first.epoch());
  }

  boolean wasProcessed(RecordLocation first) {
    return first.offset() < checkpoint.processed.offsetFor(first.epoch());
  }

  boolean mayHaveMissedTombstoneSince(RecordLocation first) {
    return first.epoch() < checkpoint.resets.unknownBeforeEpoch();
  }

  /**
   * Whether this epoch should have met a first copy again, or is reading a record that the group
   * had committed. In the second case the rewind may have been to any earlier offset.
   */
  boolean isReplaying(RecordLocation first, long offset) {
    return first.offset() >= requireNonNull(epoch).firstOffset
        || offset < checkpoint.committed.offsetFor(first.epoch());
  }

  /**
   * Whether a first copy that this epoch has read too was stored by a group that reads beside us.
   */
  boolean isOfOtherGroup(RecordLocation first) {
    return context.sharesNamespace
        && first.epoch() > claimEpoch.epoch()
        && first.offset() >= requireNonNull(epoch).firstOffset;
  }

  /**
   * Whether no other process can drop a first copy of another partition for a record of this one.
   */
  boolean mayRelyOnOtherPartition(RecordLocation first) {
    // Its next owner gets it in a later rebalance, and so does not trust older claims of its own.
    // If rebalances can go unnoticed, also drop in one direction only, which rules out a cycle.
    return !context.isLocal()
        || (first.partitionEpoch().rebalanceSequence() >= requireNonNull(epoch).assignedAtSequence
            && (context.rebalances().countsAll || first.partitionEpoch().sortsBefore(claimEpoch)));
  }
}
