package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.rule.KeyResetTracker.Cause;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives an outcome to each claim that the store refused. It looks up what the decision needs, has
 * the {@link ReadState} decide, and stores what follows: replaced first copies and key resets.
 */
final class ConflictResolver {
  private static final Logger LOG = LoggerFactory.getLogger(ConflictResolver.class);

  private final PendingReplacements replacements = new PendingReplacements();
  private final RetryingStoreClient client;

  /** The call between the claims and the decisions: look-ups, and the entries of tombstones. */
  private final ClaimRequest entries;

  /** Whether the store is a table in this JVM, which evicts its oldest entries when it is full. */
  private final boolean evictsOldest;

  private final KeyResetTracker resets;
  private ReplacedFirstCopyTracker replacedFirstCopies;

  ConflictResolver(RetryingStoreClient client, ClaimRequest entries) {
    this.client = client;
    this.entries = entries;
    this.evictsOldest = client.consistency() != ClaimStore.Consistency.SHARED;
    this.resets = new KeyResetTracker(entries);
    this.replacedFirstCopies = new ReplacedFirstCopyTracker(entries, replacements);
  }

  /**
   * Gives the poll's claims their outcomes. If the store has not answered, or does not now, all its
   * records are delivered unchecked, and this returns false.
   */
  boolean resolve(PollClaims poll, boolean answered) {
    entries.clear();
    replacements.clear();
    replacedFirstCopies = new ReplacedFirstCopyTracker(entries, replacements);
    if (answered && poll.claims.hasConflicts()) {
      resets.startPoll();
      for (PartitionClaims batch : poll.partitions) {
        queueLookups(poll, batch);
      }
    }
    for (int p = 0; p < poll.partitions.size(); p++) {
      PartitionClaims batch = poll.partitions.get(p);
      for (int i = 0; i < batch.tombstoneCount(); i++) {
        resets.addUnstored(
            batch.state(), Cause.TOMBSTONE, batch.tombstone(i).keyHash, batch.tombstone(i).offset);
      }
    }
    boolean checked = answered && sendWithResets(entries, List.of(), poll.hasClaims());
    poll.setChecked(checked);
    if (checked) {
      for (int i = 0; i < poll.partitions.size(); i++) {
        resolve(poll, poll.partitions.get(i));
      }
    } else {
      resets.discardIfOverflowing();
    }
    return checked;
  }

  /**
   * Stores the replacements and the resets that {@link #resolve} has made, with the given writes.
   */
  boolean storeResults(List<CheckpointUpdate> writes) {
    return sendWithResets(replacements.claims, writes, replacements.claims.size() > 0);
  }

  /** Stores the resets that an outage has left. */
  boolean storeResets() {
    entries.clear();
    return sendWithResets(entries, List.of(), false);
  }

  private boolean sendWithResets(
      ClaimRequest request, List<CheckpointUpdate> writes, boolean holdsBatch) {
    resets.queueWrites(request);
    boolean answered = client.execute(request, writes, holdsBatch);
    if (answered) {
      resets.onStored();
    }
    return answered;
  }

  private void queueLookups(PollClaims poll, PartitionClaims batch) {
    ClaimRequest claims = poll.claims;
    ReadState state = batch.state();
    for (int i = batch.firstClaim; i < batch.endClaim(); i++) {
      RecordLocation first = claims.firstCopy(i);
      if (first != null) {
        state.queueDoneLookup(first);
        replacedFirstCopies.queueLookup(claims, state, i, first);
        long keyHash =
            state.mayHaveResetFor(first, claims.offset(i)) ? batch.keyHash(claims.offset(i)) : 0;
        if (keyHash != 0) {
          resets.queueLookups(state, keyHash, claims.location(i));
          if (evictsOldest) {
            resets.queueRecheck(claims.fingerprint(i), first);
          }
        }
      }
    }
  }

  private void resolve(PollClaims poll, PartitionClaims batch) {
    ClaimRequest claims = poll.claims;
    ReadState state = batch.state();
    boolean epochChanged =
        batch.endClaim() > batch.firstClaim
            && claims.partitionEpoch(batch.firstClaim).epoch() != state.claimEpoch().epoch();
    int tombstones = 0;
    boolean droppedAll = true;
    for (int i = batch.firstClaim; i < batch.endClaim(); i++) {
      RecordLocation stored = claims.firstCopy(i);
      if (stored != null || claims.isGet(i)) {
        stored = replacements.current(claims, i, stored);
      }
      if (stored == null && claims.isGet(i) && droppedAll) {
        // This record was dropped before as a trailing duplicate, and its first copy was committed
        // and has since expired. Drop it again, or it would pass at the next restart.
        poll.markDuplicate(i, claims.location(i));
      } else if (stored == null && claims.isGet(i)) {
        // The same, but a record before it has passed this time, perhaps with an older value of its
        // row. Deliver it like any record whose id has expired, and make it the first copy.
        poll.setOutcome(i, RecordOutcome.UNIQUE);
        replacements.add(
            claims.fingerprint(i),
            null,
            locationOf(claims, i, state),
            ClaimRequest.PUT_IF_ABSENT,
            claims.expiryPolicy(i));
      } else if (epochChanged && (stored == null || isOwn(claims, i, stored))) {
        // The claim was stored under an epoch that turned out to be over. The record is the first
        // copy, so deliver it, and move its claim to the new epoch.
        poll.setOutcome(i, RecordOutcome.UNIQUE);
        replace(
            claims, i, claims.location(i), locationOf(claims, i, state), ClaimRequest.UPDATE_EPOCH);
      } else if (stored != null) {
        for (;
            tombstones < batch.tombstoneCount()
                && batch.tombstone(tombstones).offset < claims.offset(i);
            tombstones++) {
          resets.addRecent(
              state,
              Cause.TOMBSTONE,
              batch.tombstone(tombstones).keyHash,
              batch.tombstone(tombstones).offset);
        }
        decide(poll, batch, i, stored);
      }
      droppedAll = droppedAll && poll.outcome(i) == RecordOutcome.DUPLICATE;
    }
  }

  private void decide(PollClaims poll, PartitionClaims batch, int claim, RecordLocation stored) {
    ClaimRequest claims = poll.claims;
    ReadState state = batch.state();
    RecordLocation replacedClaim = replacedFirstCopies.find(claims, state, claim, stored);
    RecordLocation first = replacedClaim == null ? stored : replacedClaim;
    ConflictingRecord record = describe(claims, batch, claim, first);
    Reason reason = state.decide(first, record);
    switch (reason.verdict) {
      case FIRST_COPY:
        poll.setOutcome(claim, RecordOutcome.UNIQUE);
        break;
      case DROP:
        poll.markDuplicate(claim, first);
        break;
      case REPLACE:
        poll.setOutcome(claim, RecordOutcome.UNIQUE);
        LOG.debug(
            "{} has the id of {}, and is delivered because {}",
            record.location,
            first,
            reason.text);
        // A later event outside the window is no copy. An earlier one is probably sent again.
        if (reason != Reason.OUTSIDE_WINDOW || record.location.timestamp() < first.timestamp()) {
          resetKey(batch, record);
        }
        replace(
            claims, claim, stored, locationOf(claims, claim, state), ClaimRequest.PUT_IF_ABSENT);
        break;
      case REDELIVER:
        poll.setOutcome(claim, RecordOutcome.REDELIVERED);
        boolean resetsKey = repeatsReset(batch, record, first);
        keepAsFirstCopy(
            claims,
            claim,
            stored,
            first,
            resetsKey || state.adopts(first) ? locationOf(claims, claim, state) : first);
        break;
      case DROP_REDELIVERY:
        poll.markDuplicate(claim, first);
        // Leave a claim that is done where it is. Under our epoch it would be uncommitted again.
        keepAsFirstCopy(
            claims,
            claim,
            stored,
            first,
            state.adopts(first) && !record.isFirstCopyDone ? record.location : first);
        break;
    }
  }

  private ConflictingRecord describe(
      ClaimRequest claims, PartitionClaims batch, int claim, RecordLocation first) {
    ReadState state = batch.state();
    long offset = claims.offset(claim);
    long keyHash =
        resets.hasRecent() || state.mayHaveResetFor(first, offset) ? batch.keyHash(offset) : 0;
    RecordLocation location = locationOf(claims, claim, state);
    // The first copy has been evicted since it refused this claim, and its key's tombstone may have
    // gone with it. Assume one, so that this record is delivered and the row does not stay deleted.
    RecordLocation tombstone =
        keyHash == 0
            ? null
            : resets.wasEvicted(claims.fingerprint(claim), first)
                ? location
                : resets.latest(state, Cause.TOMBSTONE, keyHash);
    return new ConflictingRecord(
        location,
        claims.expiryPolicy(claim),
        keyHash != 0,
        tombstone,
        keyHash == 0 ? null : resets.latest(state, Cause.PASSED_COPY, keyHash),
        state.isDone(first));
  }

  /**
   * A redelivered record may be a copy that passed and reset its key. That reset must hold again,
   * or the row would stay at this record's value. Returns whether the key had to be reset anew.
   */
  private boolean repeatsReset(
      PartitionClaims batch, ConflictingRecord record, RecordLocation first) {
    RecordLocation reset = record.passedCopy;
    if (reset != null && reset.epoch() > first.epoch()) {
      // A later reset has replaced this record's own, if it had one.
      resetKey(batch, record);
      return true;
    } else if (reset != null && reset.offset() == first.offset()) {
      // The later values' ids may get a new ttl with their redelivery, so this entry does too.
      Fingerprint id =
          KeyResetTracker.entryId(batch.state(), Cause.PASSED_COPY, batch.keyHash(first.offset()));
      replacements.add(
          id, reset, reset, ClaimRequest.PUT_IF_ABSENT, batch.state().entryExpiryPolicy());
    }
    return false;
  }

  private void resetKey(PartitionClaims batch, ConflictingRecord record) {
    long offset = record.location.offset();
    long keyHash = batch.keyHash(offset);
    if (keyHash != 0) {
      batch.state().onPassedCopy(offset);
      resets.addRecent(batch.state(), Cause.PASSED_COPY, keyHash, offset);
      resets.addUnstored(batch.state(), Cause.PASSED_COPY, keyHash, offset);
    }
  }

  /**
   * Stores a redelivered record as its id's first copy. It usually is that already, and only moves
   * to the current epoch, so that this epoch drops its later copies and makes it done.
   */
  private void keepAsFirstCopy(
      ClaimRequest claims,
      int claim,
      RecordLocation stored,
      RecordLocation first,
      RecordLocation kept) {
    if (!stored.isAt(first.partitionEpoch(), first.offset())) {
      replace(claims, claim, stored, kept, ClaimRequest.PUT_IF_ABSENT);
    } else if (kept.epoch() != stored.epoch()) {
      replace(claims, claim, stored, kept, ClaimRequest.UPDATE_EPOCH);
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

  private static boolean isOwn(ClaimRequest claims, int claim, RecordLocation stored) {
    return stored.partitionEpoch().equals(claims.partitionEpoch(claim))
        && stored.offset() == claims.offset(claim);
  }

  private static RecordLocation locationOf(ClaimRequest claims, int claim, ReadState state) {
    return new RecordLocation(state.claimEpoch(), claims.offset(claim), claims.timestamp(claim));
  }
}
