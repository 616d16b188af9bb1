package io.kafkadedup.internal.rule;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.config.RedeliveryMode;
import io.kafkadedup.internal.rule.DuplicatePolicy.Verdict;
import java.util.function.Predicate;

/**
 * Turns the store's answers into outcomes by the {@link DuplicatePolicy}, and lists the ids that
 * move.
 */
final class ConflictResolver {
  private final PendingReplacements takeOvers = new PendingReplacements();
  private final DuplicatePolicy rule;
  private final TombstoneTracker deletes;
  private final SupersededFirstCopies formers;

  ConflictResolver(
      RedeliveryMode redelivery,
      Predicate<RecordLocation> isCommitted,
      ClaimList notes,
      TombstoneTracker deletes) {
    this.rule = new DuplicatePolicy(redelivery, isCommitted);
    this.deletes = deletes;
    this.formers = new SupersededFirstCopies(notes, takeOvers);
  }

  void clear() {
    takeOvers.clear();
    formers.clear();
  }

  /** Adds the run's questions to the notes, which are exchanged before {@link #give}. */
  void ask(ClaimBatch batch, PartitionClaims run) {
    formers.ask(batch.claims, run);
  }

  ClaimList takeOvers() {
    return takeOvers.claims;
  }

  void give(ClaimBatch batch, PartitionClaims run) {
    ClaimList claims = batch.claims;
    PartitionEpoch origin = run.reading().origin;
    boolean begunLate =
        run.endClaim > run.firstClaim
            && claims.origin(run.firstClaim).reading() != origin.reading();
    for (int i = run.firstClaim; i < run.endClaim; i++) {
      RecordLocation holder = claims.holder(i);
      if (holder == null && claims.looks(i)) {
        // It is in a dropped tail, and its first copy has expired.
        batch.drop(i, claims.position(i));
      } else if (begunLate && (holder == null || isOwn(claims, i, holder))) {
        // It was granted to the reading that turned out to be over.
        batch.decide(i, RecordOutcome.UNIQUE);
        move(claims, i, claims.position(i), own(claims, i, run), ClaimList.RENEW);
      } else if (holder != null) {
        decide(batch, run, i, takeOvers.isEmpty() ? holder : current(claims, i, holder));
      }
    }
  }

  private void decide(ClaimBatch batch, PartitionClaims run, int claim, RecordLocation holder) {
    ClaimList claims = batch.claims;
    ReadEpoch reading = run.reading();
    RecordLocation former =
        holder.isAt(reading.origin, claims.offset(claim)) ? null : formers.of(claims, run, claim);
    RecordLocation first = former == null ? holder : former;
    Verdict verdict = rule.judge(reading, new ConflictingRecord(batch, run, claim, deletes), first);
    if (verdict == Verdict.DUPLICATE || verdict == Verdict.DROPPED_REDELIVERY) {
      batch.drop(claim, first);
    } else {
      batch.decide(
          claim, verdict == Verdict.REDELIVERED ? RecordOutcome.REDELIVERED : RecordOutcome.UNIQUE);
    }
    if (verdict == Verdict.TAKE_OVER) {
      move(claims, claim, holder, own(claims, claim, run), ClaimList.CLAIM);
    } else if (verdict == Verdict.REDELIVERED || verdict == Verdict.DROPPED_REDELIVERY) {
      if (run.track != null) {
        reading.meet(first, run.track.mark.holes);
      }
      // What is dropped and known to be handled stays so. The rest now belongs to this reading.
      boolean renews =
          run.ordered
              && first.reading() < reading.origin.reading()
              && (verdict == Verdict.REDELIVERED || !reading.wasHandled(first));
      if (renews || former != null) {
        RecordLocation now = renews ? own(claims, claim, run) : first;
        move(claims, claim, holder, now, former == null ? ClaimList.RENEW : ClaimList.CLAIM);
      }
    }
  }

  private void move(
      ClaimList claims, int claim, RecordLocation old, RecordLocation now, byte kind) {
    formers.add(claims, claim, old);
    takeOvers.add(claims.id(claim), old, now, kind, claims.lifetime(claim));
  }

  private RecordLocation current(ClaimList claims, int claim, RecordLocation holder) {
    return requireNonNull(takeOvers.current(claims.id(claim), holder));
  }

  private static boolean isOwn(ClaimList claims, int claim, RecordLocation holder) {
    return holder.origin().equals(claims.origin(claim)) && holder.offset() == claims.offset(claim);
  }

  private static RecordLocation own(ClaimList claims, int claim, PartitionClaims run) {
    return new RecordLocation(run.reading().origin, claims.offset(claim), claims.time(claim));
  }
}
