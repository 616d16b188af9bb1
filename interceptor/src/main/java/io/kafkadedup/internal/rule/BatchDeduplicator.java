package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.config.RedeliveryMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * Takes one consumer's batches through the store. A steady batch is one exchange, for its claims
 * and marks. There is one more before it if a reading may begin, one after it for notes, and a last
 * one if a first copy is replaced. For one thread at a time.
 */
public final class BatchDeduplicator {
  /** Makes one exchange with the store, and deals with a failure. */
  public interface Courier {
    /**
     * Runs the exchange, perhaps several times, and returns whether it succeeded.
     *
     * @param holdsBatch whether records wait for the answer
     */
    boolean carry(Runnable exchange, boolean holdsBatch);
  }

  private final ClaimList notes = new ClaimList();
  private final Set<PartitionState> unnoted = new LinkedHashSet<>();
  private final Set<PartitionState> unwritten = new LinkedHashSet<>();
  private final Map<PartitionEpoch, PartitionCheckpoint> otherMarks = new HashMap<>();
  private final RetryingStoreClient exchanges;
  private final ConsumerContext terms;
  private final PartitionStates tracks;
  private final SourceConnectorEpochs sources;
  private final TombstoneTracker deletes;
  private final ConflictResolver verdicts;
  private final LongSupplier clock;

  public BatchDeduplicator(
      ClaimStore store,
      Courier courier,
      RedeliveryMode redelivery,
      String group,
      Duration longestTtl,
      LongSupplier clock) {
    this.exchanges = new RetryingStoreClient(store, courier);
    this.terms =
        new ConsumerContext(
            store.reach(), redelivery == RedeliveryMode.DROP_PROCESSED, longestTtl.toMillis());
    this.tracks = new PartitionStates(group, terms);
    this.sources = new SourceConnectorEpochs(redelivery == RedeliveryMode.DROP);
    this.deletes = new TombstoneTracker(notes, longestTtl.toMillis());
    this.verdicts = new ConflictResolver(redelivery, this::isCommitted, notes, deletes);
    this.clock = clock;
  }

  /** Names the Kafka cluster of the batches and commits that follow. */
  public void useCluster(String id) {
    tracks.useCluster(id);
  }

  /**
   * Says what is known of the consumer's rebalances.
   *
   * @param turn the turn that the last known one began, or 0
   * @param counted whether every rebalance is known
   */
  public void useRebalances(long turn, boolean counted) {
    terms.rebalanceTurn = turn;
    terms.countsRebalances = counted;
  }

  /** Gives each claim in the batch its outcome. */
  public void judge(ClaimBatch batch) {
    long now = clock.getAsLong();
    clearNotes();
    List<CheckpointUpdate> marks = new ArrayList<>();
    boolean answered = readMarks(batch, now) && claim(batch, marks, now);
    for (PartitionClaims run : batch.runs) {
      pass(batch, run, answered, now);
    }
    answered = answered && exchangeNotes(batch.claims.size() > 0);
    batch.setChecked(answered);
    if (answered) {
      batch.runs.forEach(run -> verdicts.give(batch, run));
    } else if (deletes.overflows()) {
      unnoted.forEach(track -> track.loseNotes(now));
      unnoted.clear();
      sources.loseNotes();
    }
    List<CheckpointUpdate> writes = answered ? RetryingStoreClient.again(marks) : new ArrayList<>();
    for (PartitionClaims run : batch.runs) {
      finish(batch, run, answered, writes);
    }
    exchanges.insist(verdicts.takeOvers(), writes, verdicts.takeOvers().size() > 0);
  }

  /** Reads what must be known before the claims, and gives each run its reading. */
  private boolean readMarks(ClaimBatch batch, long now) {
    List<CheckpointUpdate> reads = new ArrayList<>();
    for (PartitionClaims run : batch.runs) {
      PartitionState track = run.ordered ? tracks.of(run.topic, run.partition) : null;
      run.track = track;
      if (track == null) {
        run.reading = sources.of(run, tracks.cluster(), now);
      } else if (track.arrive(run)) {
        reads.add(track.read(run.first));
      }
    }
    if (!exchanges.make(reads, batch.claims.size() > 0)) {
      return false;
    }
    reads.clear();
    for (PartitionClaims run : batch.runs) {
      if (run.track != null) {
        run.reading = run.track.enter(run, now);
        if (keepsTail(run)) {
          run.track.tail.readPages(run, reads);
        }
      }
    }
    return exchanges.make(reads, batch.claims.size() > 0);
  }

  private boolean claim(ClaimBatch batch, List<CheckpointUpdate> marks, long now) {
    long turn = terms.isLocal() ? RebalanceSequence.current() : 0;
    for (PartitionClaims run : batch.runs) {
      ReadEpoch reading = run.reading();
      PartitionState track = run.track;
      if (track != null) {
        reading.origin = reading.origin.inTurn(turn);
        track.tail.recognise(batch.claims, run);
        marks.add(track.writeWith(run, now));
      }
      batch.claims.setOrigin(run.firstClaim, run.endClaim, reading.origin);
    }
    return exchanges.make(batch.claims, marks, batch.claims.size() > 0);
  }

  /** Moves the run's track on, and lists the notes that the run needs and leaves. */
  private void pass(ClaimBatch batch, PartitionClaims run, boolean answered, long now) {
    PartitionState track = run.track;
    if (track == null) {
      deletes.read(batch, run, run.reading().origin, answered);
    } else {
      if (answered && track.reading() == null) {
        // The answer has shown that the partition was with another consumer.
        ReadEpoch begun = track.enter(run, now);
        begun.origin = begun.origin.inTurn(terms.isLocal() ? RebalanceSequence.current() : 0);
        run.reading = begun;
      }
      PartitionEpoch origin = track.pass(run, now);
      deletes.read(batch, run, origin, answered && track.mark.hasDeletes(now));
      if (!run.tombstones.isEmpty()) {
        unnoted.add(track);
      }
    }
    if (answered) {
      verdicts.ask(batch, run);
    }
  }

  private void clearNotes() {
    if (notes.size() > 0 || verdicts.takeOvers().size() > 0) {
      notes.clear();
      deletes.clear();
      verdicts.clear();
    }
    otherMarks.clear();
  }

  private boolean exchangeNotes(boolean holdsBatch) {
    deletes.addWaiting();
    if (notes.size() == 0) {
      return true;
    } else if (!exchanges.make(notes, List.of(), holdsBatch)) {
      return false;
    }
    deletes.stored();
    unnoted.forEach(PartitionState::notesStored);
    unwritten.addAll(unnoted);
    unnoted.clear();
    return true;
  }

  /** Extends the run's tail. What no commit will come to store is added to the writes. */
  private void finish(
      ClaimBatch batch, PartitionClaims run, boolean answered, List<CheckpointUpdate> writes) {
    PartitionState track = run.track;
    if (track == null || track.reading() == null) {
      return;
    }
    boolean gaveNothing = keepsTail(run) && track.tail.extend(batch, run);
    if (gaveNothing || (answered && !run.tombstones.isEmpty() && !track.seesCommits())) {
      writes.removeIf(write -> write.cell == track);
      track.writeAll(writes);
    }
    if (track.tail.hasChanged()) {
      unwritten.add(track);
    }
  }

  private boolean keepsTail(PartitionClaims run) {
    return run.hidesDuplicates && !terms.isLocal();
  }

  /** Only a local store is ever asked, so the call is cheap. */
  private boolean isCommitted(RecordLocation first) {
    PartitionCheckpoint mark = otherMarks.get(first.origin());
    if (mark == null) {
      PartitionState other = tracks.onlooker(first.origin().topic(), first.origin().partition());
      exchanges.make(List.of(other.read(CheckpointUpdate.NO_OFFSET)), false);
      mark = other.mark;
      otherMarks.put(first.origin(), mark);
    }
    return mark.isCommitted(first);
  }

  /** Notes that the group has committed an offset. {@link #flush} stores it. */
  public void commit(String topic, int partition, long offset) {
    PartitionState track = tracks.of(topic, partition);
    if (track.commit(offset)) {
      unwritten.add(track);
    }
  }

  /** Stores commits, and whatever else waits. What fails here goes with the next poll or flush. */
  public void flush() {
    clearNotes();
    if (exchangeNotes(false)) {
      List<CheckpointUpdate> writes = new ArrayList<>();
      unwritten.forEach(track -> track.writeAll(writes));
      if (exchanges.insist(writes)) {
        unwritten.clear();
      }
    }
  }
}
