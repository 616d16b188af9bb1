package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.config.Redelivery;
import io.kafkadedup.internal.rule.Rule.Verdict;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * Applies the {@link Rule} to one consumer's batches. A batch takes one exchange with the store,
 * one more before it if a reading begins, and one more after it if a record takes over. For one
 * thread at a time.
 */
public final class Judge {
  /** Makes one exchange with the store, and deals with a failure. */
  public interface Courier {
    /**
     * Runs the exchange, perhaps several times, and returns whether it succeeded.
     *
     * @param holdsBatch whether records wait for the answer
     */
    boolean carry(Runnable exchange, boolean holdsBatch);
  }

  private final Claims noClaims = new Claims();
  private final TakeOvers takeOvers = new TakeOvers();
  private final Set<Track> unwritten = new LinkedHashSet<>();
  private final ClaimStore store;
  private final Courier courier;
  private final Redelivery redelivery;
  private final Rule rule;
  private final Tracks tracks;
  private final LongSupplier clock;

  public Judge(
      ClaimStore store,
      Courier courier,
      Redelivery redelivery,
      String group,
      Duration longestTtl,
      LongSupplier clock) {
    this.store = store;
    this.courier = courier;
    this.redelivery = redelivery;
    this.rule = new Rule(redelivery);
    // A mark must outlive every claim that it speaks for.
    this.tracks = new Tracks(group, 2 * longestTtl.toMillis());
    this.clock = clock;
  }

  /** Names the Kafka cluster of the batches and commits that follow. */
  public void useCluster(String id) {
    tracks.useCluster(id);
  }

  /** Gives each claim in the batch its outcome. */
  public void judge(Batch batch) {
    batch.markUnchecked();
    if (!beginReadings(batch)) {
      return;
    }
    List<MarkSwap> marks = new ArrayList<>();
    for (Run run : batch.runs) {
      Track track = track(run);
      batch.claims.setOrigin(run.firstClaim, run.endClaim, track.reading().origin);
      if (run.ordered) {
        marks.add(track.writeMark(run.next));
      }
    }
    boolean answered = exchange(batch.claims, marks, batch.claims.size() > 0);
    takeOvers.clear();
    for (Run run : batch.runs) {
      Track track = track(run);
      if (!track.isReading()) {
        track.begin(run, clock.getAsLong());
      }
      track.pass(run);
      if (answered) {
        judgeRun(batch, run, track.reading());
      }
    }
    finishTakeOvers(batch, answered ? refused(marks) : List.of());
  }

  private boolean beginReadings(Batch batch) {
    List<MarkSwap> reads = new ArrayList<>();
    for (Run run : batch.runs) {
      Track track = track(run);
      if (run.ordered) {
        if (redelivery == Redelivery.DROP_PROCESSED) {
          track.processedUpTo(run.first);
        }
        track.arrive(run);
        if (!track.isReading()) {
          reads.add(track.readMark());
        }
      }
    }
    boolean known = exchange(noClaims, reads, batch.claims.size() > 0);
    for (Run run : batch.runs) {
      Track track = track(run);
      // Without order, only a reading per batch tells a redelivery from a claim sent twice.
      if (known && (!track.isReading() || (!run.ordered && redelivery == Redelivery.DROP))) {
        track.begin(run, clock.getAsLong());
      } else if (!known && track.isReading()) {
        track.pass(run);
      }
    }
    return known;
  }

  private void judgeRun(Batch batch, Run run, Reading reading) {
    Claims claims = batch.claims;
    for (int i = run.firstClaim; i < run.endClaim; i++) {
      Origin claimed = claims.origin(i);
      Origin holder = claims.holder(i);
      if (!claimed.equals(reading.origin)) {
        // The answer showed that this batch begins a reading: what it was granted moves to that.
        claims.setOrigin(i, i + 1, reading.origin);
        if (holder == null
            || (holder.equals(claimed) && claims.holderOffset(i) == claims.offset(i))) {
          takeOvers.add(claims, i, reading, new Position(claimed, claims.offset(i)));
          continue;
        }
      }
      if (holder == null) {
        batch.decide(i, Outcome.UNIQUE);
      } else if (takeOvers.concern(claims, i) || !decide(batch, i, reading, holder)) {
        takeOvers.add(claims, i, reading, claims.first(i));
      }
    }
  }

  private void finishTakeOvers(Batch batch, List<MarkSwap> marks) {
    Claims claims = takeOvers.claims;
    if (!exchange(claims, marks, claims.size() > 0)) {
      return;
    }
    for (int t = 0; t < claims.size(); t++) {
      int i = takeOvers.numberInBatch(t);
      Origin holder = claims.holder(t);
      if (holder != null) {
        batch.claims.refuse(i, holder, claims.holderOffset(t));
      }
      // If the winner of a race cannot stand in either, deliver rather than race again.
      if (holder == null || !decide(batch, i, takeOvers.reading(t), holder)) {
        batch.decide(i, Outcome.UNIQUE);
      }
    }
  }

  /** Decides a refused claim, unless it should take over. */
  private boolean decide(Batch batch, int claim, Reading reading, Origin holder) {
    Verdict verdict =
        rule.judge(reading, batch.claims.offset(claim), holder, batch.claims.holderOffset(claim));
    if (verdict == Verdict.DUPLICATE) {
      batch.decide(claim, Outcome.DUPLICATE);
    } else if (verdict != Verdict.TAKE_OVER) {
      batch.decide(claim, verdict == Verdict.UNIQUE ? Outcome.UNIQUE : Outcome.REDELIVERED);
    }
    return verdict != Verdict.TAKE_OVER;
  }

  /** Notes that the group has committed an offset. {@link #writeCommits} stores it. */
  public void commit(String topic, int partition, long offset) {
    Track track = tracks.of(topic, partition);
    if (track.commit(offset)) {
      unwritten.add(track);
    }
  }

  /** Stores the commits noted so far. What fails here goes with the next poll or commit. */
  public void writeCommits() {
    List<MarkSwap> marks = new ArrayList<>();
    unwritten.forEach(track -> marks.add(track.writeMark(0)));
    if (exchange(noClaims, marks, false) && exchange(noClaims, refused(marks), false)) {
      unwritten.clear();
    }
  }

  private static List<MarkSwap> refused(List<MarkSwap> marks) {
    List<MarkSwap> again = new ArrayList<>();
    for (MarkSwap mark : marks) {
      if (mark.refusedFor != null) {
        again.add(mark.track.writeMark(0));
      }
    }
    return again;
  }

  private boolean exchange(Claims claims, List<MarkSwap> marks, boolean holdsBatch) {
    if (claims.size() == 0 && marks.isEmpty()) {
      return true;
    }
    Runnable exchange =
        () -> {
          claims.clearAnswers();
          marks.forEach(mark -> mark.refusedFor = null);
          store.exchange(claims, marks);
        };
    boolean answered = courier.carry(exchange, holdsBatch);
    if (answered) {
      marks.forEach(mark -> mark.track.settle(mark));
    }
    return answered;
  }

  private Track track(Run run) {
    return tracks.of(run.topic, run.partition);
  }
}
