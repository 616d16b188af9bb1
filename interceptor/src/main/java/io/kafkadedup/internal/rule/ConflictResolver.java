package io.kafkadedup.internal.rule;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.config.RedeliveryMode;
import io.kafkadedup.internal.rule.DuplicatePolicy.Verdict;
import java.util.function.Predicate;

/**
 * Applies the {@link DuplicatePolicy} to each claim that the store refused. It sets the record's
 * outcome, and collects the first copies that must be replaced or updated.
 */
final class ConflictResolver {
  private final PendingReplacements replacements = new PendingReplacements();
  private final DuplicatePolicy policy;
  private final TombstoneTracker tombstones;
  private final ReplacedFirstCopyTracker replacedFirstCopies;

  ConflictResolver(
      RedeliveryMode redelivery,
      Predicate<RecordLocation> isCommitted,
      ClaimRequest extraEntries,
      TombstoneTracker tombstones) {
    this.policy = new DuplicatePolicy(redelivery, isCommitted);
    this.tombstones = tombstones;
    this.replacedFirstCopies = new ReplacedFirstCopyTracker(extraEntries, replacements);
  }

  void clear() {
    replacements.clear();
    replacedFirstCopies.clear();
  }

  /** Queues the extra look-ups, which must be answered before {@link #resolve} is called. */
  void queueLookups(PollClaims batch, PartitionClaims partitionClaims) {
    replacedFirstCopies.queueLookups(batch.claims, partitionClaims);
  }

  ClaimRequest replacements() {
    return replacements.claims;
  }

  void resolve(PollClaims batch, PartitionClaims partitionClaims) {
    ClaimRequest claims = batch.claims;
    PartitionReadEpoch partitionEpoch = partitionClaims.epoch().partitionEpoch;
    boolean epochChanged =
        partitionClaims.endClaim > partitionClaims.firstClaim
            && claims.partitionEpoch(partitionClaims.firstClaim).epoch() != partitionEpoch.epoch();
    for (int i = partitionClaims.firstClaim; i < partitionClaims.endClaim; i++) {
      RecordLocation stored = claims.firstCopy(i);
      if (stored == null && claims.isGet(i)) {
        // This record was dropped before as a trailing duplicate, and its first copy was committed
        // and has since expired. Drop it again, or it would pass at the next restart.
        batch.markDuplicate(i, claims.location(i));
      } else if (epochChanged && (stored == null || isOwn(claims, i, stored))) {
        // The claim was stored under an epoch that turned out to be over. The record is the first
        // copy, so deliver it, and move its claim to the new epoch.
        batch.setOutcome(i, RecordOutcome.UNIQUE);
        replace(
            claims,
            i,
            claims.location(i),
            ownLocation(claims, i, partitionClaims),
            ClaimRequest.UPDATE_EPOCH);
      } else if (stored != null) {
        decide(
            batch,
            partitionClaims,
            i,
            replacements.isEmpty() ? stored : current(claims, i, stored));
      }
    }
  }

  private void decide(
      PollClaims batch, PartitionClaims partitionClaims, int claim, RecordLocation stored) {
    ClaimRequest claims = batch.claims;
    ReadEpoch epoch = partitionClaims.epoch();
    RecordLocation replacedClaim =
        stored.isAt(epoch.partitionEpoch, claims.offset(claim))
            ? null
            : replacedFirstCopies.find(claims, partitionClaims, claim);
    RecordLocation first = replacedClaim == null ? stored : replacedClaim;
    Verdict verdict =
        policy.decide(
            epoch, new ConflictingRecord(batch, partitionClaims, claim, tombstones), first);
    if (verdict == Verdict.DUPLICATE || verdict == Verdict.DROPPED_REDELIVERY) {
      batch.markDuplicate(claim, first);
    } else {
      batch.setOutcome(
          claim, verdict == Verdict.REDELIVERED ? RecordOutcome.REDELIVERED : RecordOutcome.UNIQUE);
    }
    if (verdict == Verdict.REPLACE_FIRST_COPY) {
      replace(
          claims,
          claim,
          stored,
          ownLocation(claims, claim, partitionClaims),
          ClaimRequest.PUT_IF_ABSENT);
    } else if (verdict == Verdict.REDELIVERED || verdict == Verdict.DROPPED_REDELIVERY) {
      if (partitionClaims.state != null) {
        epoch.onRedelivery(first, partitionClaims.state.checkpoint.inDoubtRanges);
      }
      // Move the claim to this epoch, so that its later copies are dropped for it. Leave it if the
      // record is dropped and known to be handled: under a new epoch it would count as uncommitted
      // again.
      boolean updatesEpoch =
          partitionClaims.ordered
              && first.epoch() < epoch.partitionEpoch.epoch()
              && (verdict == Verdict.REDELIVERED || !epoch.wasHandled(first));
      if (updatesEpoch || replacedClaim != null) {
        RecordLocation replacement =
            updatesEpoch ? ownLocation(claims, claim, partitionClaims) : first;
        replace(
            claims,
            claim,
            stored,
            replacement,
            replacedClaim == null ? ClaimRequest.UPDATE_EPOCH : ClaimRequest.PUT_IF_ABSENT);
      }
    }
  }

  private void replace(
      ClaimRequest claims,
      int claim,
      RecordLocation old,
      RecordLocation replacement,
      byte operation) {
    replacedFirstCopies.add(claims, claim, old);
    replacements.add(
        claims.fingerprint(claim), old, replacement, operation, claims.expiryPolicy(claim));
  }

  private RecordLocation current(ClaimRequest claims, int claim, RecordLocation stored) {
    return requireNonNull(replacements.current(claims.fingerprint(claim), stored));
  }

  private static boolean isOwn(ClaimRequest claims, int claim, RecordLocation stored) {
    return stored.partitionEpoch().equals(claims.partitionEpoch(claim))
        && stored.offset() == claims.offset(claim);
  }

  private static RecordLocation ownLocation(
      ClaimRequest claims, int claim, PartitionClaims partitionClaims) {
    return new RecordLocation(
        partitionClaims.epoch().partitionEpoch, claims.offset(claim), claims.timestamp(claim));
  }
}
