package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.config.DedupSettings;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * Gives each record of a consumer's poll its outcome, by calling the store in the right order. For
 * one consumer or sink task, and one thread at a time.
 *
 * <p>A steady poll makes one call, with its claims and checkpoints. A new epoch needs two before
 * that, to read the checkpoint and to reserve its number. Tombstones and look-ups need one after
 * it, and copies that pass a last one.
 */
public final class ConsumerDeduplicator {
  /** An epoch's number is refused only if another consumer writes the checkpoint at that moment. */
  private static final int MAX_OPEN_ATTEMPTS = 3;

  /** The entries that go with the current call, other than the poll's ids. */
  private final ClaimRequest entries = new ClaimRequest();

  private final EpochArchive archive = new EpochArchive(entries);
  private final Set<PartitionState> unsaved = new LinkedHashSet<>();

  /** The state of each partition of the current poll, in the poll's order. */
  private final List<PartitionState> polled = new ArrayList<>();

  /**
   * The reads before the claims, and then the checkpoint that went with each partition's claims.
   */
  private final List<CheckpointUpdate> updates = new ArrayList<>();

  private final RetryingStoreClient client;
  private final ConsumerContext context;
  private final PartitionStates states;
  private final ConflictResolver resolver;
  private final LongSupplier clock;

  public ConsumerDeduplicator(
      DedupSettings settings,
      RetryingStoreClient client,
      RebalanceSequence rebalanceSequence,
      JvmRuleState jvm,
      LongSupplier clock) {
    this.client = client;
    this.context = new ConsumerContext(settings, client.consistency(), rebalanceSequence, jvm);
    this.states = new PartitionStates(context, client, archive);
    this.resolver = new ConflictResolver(client, entries);
    this.clock = clock;
  }

  /** Names the Kafka cluster of the batches and commits that follow, by a hash of its id. */
  public void setCluster(int cluster) {
    states.setCluster(cluster);
  }

  public void setRebalanceState(RebalanceState rebalances) {
    context.setRebalances(rebalances);
  }

  /** Gives each claim of the poll its outcome. */
  public void deduplicate(PollClaims poll) {
    startWork();
    polled.clear();
    updates.clear();
    for (int i = 0; i < poll.partitions.size(); i++) {
      PartitionClaims batch = poll.partitions.get(i);
      PartitionState state = states.get(batch.topic, batch.partition);
      batch.setState(state);
      polled.add(state);
      if (state.onBatch(batch.firstOffset)) {
        updates.add(state.newRead(batch.firstOffset));
      }
    }
    boolean answered =
        client.execute(updates, poll.hasClaims()) && openEpochs(poll) && readChunks(poll);
    for (int i = 0; i < polled.size(); i++) {
      polled.get(i).advancePast(poll.partitions.get(i));
    }
    answered = answered && claim(poll) && reopenFencedEpochs(poll);
    archive.clear();
    states.clearStoredStates();
    if (resolver.resolve(poll, answered)) {
      finish(poll);
    } else {
      onFailedPoll();
      for (int i = 0; i < polled.size(); i++) {
        trackTrailingDuplicates(poll, poll.partitions.get(i), polled.get(i));
      }
    }
  }

  /** Gives each partition an epoch that has none. Returns whether all have one. */
  private boolean openEpochs(PollClaims poll) {
    for (int attempt = 0; !areAllReading(); attempt++) {
      if (attempt == MAX_OPEN_ATTEMPTS) {
        return false;
      }
      entries.clear();
      List<CheckpointUpdate> proposals = new ArrayList<>();
      for (int i = 0; i < polled.size(); i++) {
        if (!polled.get(i).isReading()) {
          proposals.add(polled.get(i).proposeEpoch(poll.partitions.get(i).firstOffset));
        }
      }
      if (!client.execute(entries, proposals, poll.hasClaims())) {
        return false;
      }
    }
    return true;
  }

  private boolean areAllReading() {
    for (int i = 0; i < polled.size(); i++) {
      if (!polled.get(i).isReading()) {
        return false;
      }
    }
    return true;
  }

  private boolean readChunks(PollClaims poll) {
    updates.clear();
    for (int i = 0; i < polled.size(); i++) {
      if (tracksTrailingDuplicates(poll.partitions.get(i))) {
        polled.get(i).trailingDuplicates().queueChunkReads(poll.partitions.get(i), updates);
      }
    }
    return client.execute(updates, poll.hasClaims());
  }

  /** The checkpoints go with the claims. That is how a consumer learns of another's later epoch. */
  private boolean claim(PollClaims poll) {
    updates.clear();
    for (int i = 0; i < polled.size(); i++) {
      PartitionClaims batch = poll.partitions.get(i);
      PartitionState state = polled.get(i);
      state.trailingDuplicates().matchStoredHashes(poll.claims, batch);
      poll.claims.setPartitionEpoch(batch.firstClaim, batch.endClaim(), state.claimEpoch());
      updates.add(state.newWrite());
    }
    return client.execute(poll.claims, updates, poll.hasClaims());
  }

  /**
   * A stored checkpoint may have shown that another consumer has had the partition. Our epoch is
   * then over, and the claims just made are decided under a new one.
   */
  private boolean reopenFencedEpochs(PollClaims poll) {
    if (areAllReading()) {
      return true;
    }
    boolean opened = openEpochs(poll);
    for (int i = 0; i < polled.size(); i++) {
      polled.get(i).advancePast(poll.partitions.get(i));
    }
    return opened;
  }

  /** Stores what the decisions have changed, and repeats the refused checkpoint writes. */
  private void finish(PollClaims poll) {
    List<CheckpointUpdate> writes = new ArrayList<>();
    for (int i = 0; i < polled.size(); i++) {
      PartitionClaims batch = poll.partitions.get(i);
      PartitionState state = polled.get(i);
      boolean deliveredNothing = trackTrailingDuplicates(poll, batch, state);
      // State is normally stored with the next commit. Store it now if none can be expected: the
      // application was given nothing, or we never see its commits and a tombstone is unconfirmed.
      if (deliveredNothing) {
        queueWrites(state, writes);
      } else if ((batch.tombstoneCount() > 0 && !state.seesCommits())
          || state.hasUnstoredResets()
          || updates.get(i).refusedFor() != null) {
        writes.add(state.newWrite());
      } else if (batch.tombstoneCount() > 0) {
        unsaved.add(state);
      }
    }
    if (!resolver.storeResults(writes) || !client.retryRefused(writes)) {
      onFailedPoll();
    }
  }

  /** The poll's partitions may have resets that the store lacks, so the next flush writes them. */
  private void onFailedPoll() {
    context.onCacheFailure();
    unsaved.addAll(polled);
  }

  /** Returns whether the whole batch was dropped, and that has not been stored yet. */
  private boolean trackTrailingDuplicates(
      PollClaims poll, PartitionClaims batch, PartitionState state) {
    if (!state.isReading() || !tracksTrailingDuplicates(batch)) {
      return false;
    }
    boolean deliveredNothing = state.trailingDuplicates().extend(poll, batch);
    if (state.trailingDuplicates().hasUnwrittenChunks()) {
      unsaved.add(state);
      return deliveredNothing;
    }
    return false;
  }

  private boolean tracksTrailingDuplicates(PartitionClaims batch) {
    return batch.hidesDuplicates && !context.isLocal();
  }

  private static void queueWrites(PartitionState state, List<CheckpointUpdate> writes) {
    if (state.isReading()) {
      state.trailingDuplicates().queueChunkWrites(writes);
    }
    writes.add(state.newWrite());
  }

  /** Records that the group has committed an offset. {@link #flush} stores it. */
  public void commit(String topic, int partition, long offset) {
    PartitionState state = states.get(topic, partition);
    if (state.onCommit(offset)) {
      unsaved.add(state);
    }
  }

  /** Stores the commits and the unstored resets. After a failure they go with the next call. */
  public void flush() {
    startWork();
    boolean answered = refreshCheckpoints() && resolver.storeResets();
    while (answered && !unsaved.isEmpty()) {
      List<CheckpointUpdate> writes = new ArrayList<>();
      unsaved.forEach(state -> queueWrites(state, writes));
      answered = client.execute(writes, false) && client.retryRefused(writes);
      if (answered) {
        // A long run of trailing duplicates is deleted in several calls, each with its own
        // time-out.
        unsaved.removeIf(
            state -> !state.isReading() || !state.trailingDuplicates().hasMoreToDelete());
        client.startWork();
      }
    }
    if (!answered) {
      context.onCacheFailure();
    }
  }

  /** Records that nothing more will be delivered, and stores everything. */
  public void close() {
    for (PartitionState state : states.all()) {
      if (state.onClose()) {
        unsaved.add(state);
      }
    }
    flush();
  }

  private boolean refreshCheckpoints() {

    updates.clear();
    for (PartitionState state : unsaved) {
      if (state.mayBeOutOfDate()) {
        updates.add(state.newRead(CheckpointUpdate.NO_OFFSET));
      }
    }
    return client.execute(updates, false);
  }

  private void startWork() {
    client.startWork();
    context.setNow(clock.getAsLong());
  }
}
