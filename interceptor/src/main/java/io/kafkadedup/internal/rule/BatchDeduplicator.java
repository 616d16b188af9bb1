package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.RedeliveryMode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * Gives each record of a poll its outcome, by calling the store in the right order. For one
 * consumer, and one thread at a time.
 *
 * <p>A steady poll makes one call, with its claims and checkpoints. Others can be needed, chiefly
 * one before, to read the checkpoints when an epoch may begin; one after, for tombstones and
 * replaced first copies; and a last one to replace first copies.
 */
public final class BatchDeduplicator {

  /** The reads and writes of tombstone entries and replaced first copies in the current poll. */
  private final ClaimRequest extraEntries = new ClaimRequest();

  private final Set<PartitionState> withPendingTombstones = new LinkedHashSet<>();
  private final Set<PartitionState> withUnsavedCheckpoint = new LinkedHashSet<>();

  /** The checkpoints that {@link #isCommitted} has read during the current poll. */
  private final Map<PartitionReadEpoch, PartitionCheckpoint> otherCheckpoints = new HashMap<>();

  private final RetryingStoreClient client;
  private final ConsumerContext context;
  private final PartitionStates states;
  private final SourceConnectorReadEpochs sourceEpochs;
  private final TombstoneTracker tombstones;
  private final ConflictResolver resolver;
  private final LongSupplier clock;

  /** The sequence and the source connectors' latest epoch are shared by the whole JVM. */
  public BatchDeduplicator(
      DedupSettings settings,
      RetryingStoreClient client,
      RebalanceSequence rebalanceSequence,
      AtomicLong latestSourceEpoch,
      LongSupplier clock) {
    RedeliveryMode redelivery = settings.redelivery();
    long maxTtlMs = settings.maxTtl().toMillis();
    this.client = client;
    this.context =
        new ConsumerContext(
            client.consistency(),
            rebalanceSequence,
            redelivery == RedeliveryMode.DROP_PROCESSED,
            maxTtlMs);
    this.states = new PartitionStates(Objects.toString(settings.group(), ""), context);
    this.sourceEpochs =
        new SourceConnectorReadEpochs(latestSourceEpoch, redelivery == RedeliveryMode.DROP);
    this.tombstones = new TombstoneTracker(extraEntries, maxTtlMs);
    this.resolver = new ConflictResolver(redelivery, this::isCommitted, extraEntries, tombstones);
    this.clock = clock;
  }

  /** Names the Kafka cluster of the batches and commits that follow. */
  public void setCluster(String id) {
    states.setCluster(id);
  }

  /**
   * Sets what is known of the consumer's rebalances.
   *
   * @param rebalanceSequence the {@link RebalanceSequence} number of the last one, or 0
   * @param counted whether every rebalance is noticed
   */
  public void setRebalanceState(long rebalanceSequence, boolean counted) {
    context.lastRebalanceSequence = rebalanceSequence;
    context.countsRebalances = counted;
  }

  /** Gives each claim in the batch its outcome. */
  public void deduplicate(PollClaims batch) {
    client.startWork();
    long now = clock.getAsLong();
    clearExtraEntries();
    List<CheckpointUpdate> updates = new ArrayList<>();
    boolean answered = readCheckpoints(batch, now) && claim(batch, updates, now);
    for (PartitionClaims partitionClaims : batch.partitions) {
      advance(batch, partitionClaims, answered, now);
    }
    answered = answered && exchangeExtraEntries(batch.claims.size() > 0);
    batch.setChecked(answered);
    if (answered) {
      batch.partitions.forEach(partitionClaims -> resolver.resolve(batch, partitionClaims));
    } else if (tombstones.discardIfOverflowing()) {
      withPendingTombstones.forEach(state -> state.onTombstonesDiscarded(now));
      withPendingTombstones.clear();
      sourceEpochs.onTombstonesDiscarded();
    }
    List<CheckpointUpdate> writes =
        answered ? RetryingStoreClient.retriesOfRefused(updates) : new ArrayList<>();
    for (PartitionClaims partitionClaims : batch.partitions) {
      trackTrailingDuplicates(batch, partitionClaims, answered, writes);
    }
    client.writeWithOneRetry(resolver.replacements(), writes, resolver.replacements().size() > 0);
  }

  /**
   * Reads the checkpoints that are needed before the claims, and gives each partition its epoch.
   */
  private boolean readCheckpoints(PollClaims batch, long now) {
    List<CheckpointUpdate> reads = new ArrayList<>();
    for (PartitionClaims partitionClaims : batch.partitions) {
      PartitionState state =
          partitionClaims.ordered
              ? states.get(partitionClaims.topic, partitionClaims.partition)
              : null;
      partitionClaims.state = state;
      if (state == null) {
        partitionClaims.epoch = sourceEpochs.epochFor(partitionClaims, states.cluster(), now);
      } else if (state.beginBatch(partitionClaims)) {
        reads.add(state.newRead(partitionClaims.firstOffset));
      }
    }
    if (!client.execute(reads, batch.claims.size() > 0)) {
      return false;
    }
    reads.clear();
    for (PartitionClaims partitionClaims : batch.partitions) {
      if (partitionClaims.state != null) {
        partitionClaims.epoch = partitionClaims.state.currentOrNewEpoch(partitionClaims, now);
        if (tracksTrailingDuplicates(partitionClaims)) {
          partitionClaims.state.trailingDuplicates.queueChunkReads(partitionClaims, reads);
        }
      }
    }
    return client.execute(reads, batch.claims.size() > 0);
  }

  private boolean claim(PollClaims batch, List<CheckpointUpdate> updates, long now) {
    long rebalanceSequence = context.currentRebalanceSequence();
    for (PartitionClaims partitionClaims : batch.partitions) {
      ReadEpoch epoch = partitionClaims.epoch();
      PartitionState state = partitionClaims.state;
      if (state != null) {
        epoch.partitionEpoch = epoch.partitionEpoch.withRebalanceSequence(rebalanceSequence);
        state.trailingDuplicates.matchStoredHashes(batch.claims, partitionClaims);
        updates.add(state.newWriteIncluding(partitionClaims, now));
      }
      batch.claims.setPartitionEpoch(
          partitionClaims.firstClaim, partitionClaims.endClaim, epoch.partitionEpoch);
    }
    return client.execute(batch.claims, updates, batch.claims.size() > 0);
  }

  /** Advances a partition's state past its records, and queues the extra entries that they need. */
  private void advance(
      PollClaims batch, PartitionClaims partitionClaims, boolean answered, long now) {
    PartitionState state = partitionClaims.state;
    if (state == null) {
      tombstones.processBatch(
          batch, partitionClaims, partitionClaims.epoch().partitionEpoch, answered);
    } else {
      if (answered && state.activeEpoch() == null) {
        // The stored checkpoint has a newer epoch, so another consumer has had the partition. Our
        // epoch is over, and the claims just made are decided under a new one.
        ReadEpoch begun = state.currentOrNewEpoch(partitionClaims, now);
        begun.partitionEpoch =
            begun.partitionEpoch.withRebalanceSequence(context.currentRebalanceSequence());
        partitionClaims.epoch = begun;
      }
      PartitionReadEpoch partitionEpoch = state.advancePast(partitionClaims, now);
      tombstones.processBatch(
          batch,
          partitionClaims,
          partitionEpoch,
          answered && state.checkpoint.mayHaveTombstones(now));
      if (!partitionClaims.tombstones.isEmpty()) {
        withPendingTombstones.add(state);
      }
    }
    if (answered) {
      resolver.queueLookups(batch, partitionClaims);
    }
  }

  private void clearExtraEntries() {
    if (extraEntries.size() > 0 || resolver.replacements().size() > 0) {
      extraEntries.clear();
      tombstones.clear();
      resolver.clear();
    }
    otherCheckpoints.clear();
  }

  private boolean exchangeExtraEntries(boolean holdsBatch) {
    tombstones.queuePendingWrites();
    if (extraEntries.size() == 0) {
      return true;
    } else if (!client.execute(extraEntries, List.of(), holdsBatch)) {
      return false;
    }
    tombstones.onStored();
    withPendingTombstones.forEach(PartitionState::onTombstonesStored);
    withUnsavedCheckpoint.addAll(withPendingTombstones);
    withPendingTombstones.clear();
    return true;
  }

  /**
   * Updates a partition's trailing duplicates. State is normally stored with the next commit, so
   * this adds a write if none can be expected: the application was given nothing, or we never see
   * its commits and a tombstone has come.
   */
  private void trackTrailingDuplicates(
      PollClaims batch,
      PartitionClaims partitionClaims,
      boolean answered,
      List<CheckpointUpdate> writes) {
    PartitionState state = partitionClaims.state;
    if (state == null || state.activeEpoch() == null) {
      return;
    }
    boolean deliveredNothing =
        tracksTrailingDuplicates(partitionClaims)
            && state.trailingDuplicates.extend(batch, partitionClaims);
    if (deliveredNothing
        || (answered && !partitionClaims.tombstones.isEmpty() && !state.seesCommits())) {
      writes.removeIf(write -> write.storedValue == state);
      state.queueWrites(writes);
    }
    if (state.trailingDuplicates.hasChanged()) {
      withUnsavedCheckpoint.add(state);
    }
  }

  private boolean tracksTrailingDuplicates(PartitionClaims partitionClaims) {
    return partitionClaims.hidesDuplicates && !context.isLocal();
  }

  /**
   * Whether a first copy in another partition is committed. It is needed only with a local store,
   * so the extra call is cheap.
   */
  private boolean isCommitted(RecordLocation first) {
    PartitionCheckpoint checkpoint = otherCheckpoints.get(first.partitionEpoch());
    if (checkpoint == null) {
      PartitionState other =
          states.detachedState(first.partitionEpoch().topic(), first.partitionEpoch().partition());
      client.execute(List.of(other.newRead(CheckpointUpdate.NO_OFFSET)), false);
      checkpoint = other.checkpoint;
      otherCheckpoints.put(first.partitionEpoch(), checkpoint);
    }
    return checkpoint.isCommitted(first);
  }

  /** Records that the group has committed an offset. {@link #flush} stores it. */
  public void commit(String topic, int partition, long offset) {
    PartitionState state = states.get(topic, partition);
    if (state.onCommit(offset)) {
      withUnsavedCheckpoint.add(state);
    }
  }

  /** Stores the commits and the pending tombstones. After a failure they go with the next call. */
  public void flush() {
    client.startWork();
    clearExtraEntries();
    if (exchangeExtraEntries(false)) {
      List<CheckpointUpdate> writes = new ArrayList<>();
      withUnsavedCheckpoint.forEach(state -> state.queueWrites(writes));
      if (client.writeWithOneRetry(writes)) {
        withUnsavedCheckpoint.clear();
      }
    }
  }
}
