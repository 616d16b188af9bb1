package io.kafkadedup.internal.rule;

import com.dynatrace.hash4j.hashing.Hashing;
import io.kafkadedup.internal.Fingerprint;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the first copies that a later record has replaced under {@code window}.
 *
 * <p>With {@code window=10s}, id x at 0 s and x at 60 s are two events, and the second becomes the
 * first copy. If the application then fails and Kafka redelivers the earlier record, the store no
 * longer shows that this was a first copy, and it could be taken for a duplicate of another. So
 * each replaced first copy leaves an entry under its id and location, by which its redelivery is
 * recognised. An instance serves one poll.
 */
final class ReplacedFirstCopyTracker {
  private final Map<Integer, Integer> lookupByClaim = new HashMap<>();
  private final ClaimRequest extraEntries;
  private final PendingReplacements replacements;

  ReplacedFirstCopyTracker(ClaimRequest extraEntries, PendingReplacements replacements) {
    this.extraEntries = extraEntries;
    this.replacements = replacements;
  }

  /** Queues a look-up for a refused record, if an earlier epoch may have read it. */
  void queueLookup(ClaimRequest claims, ReadState state, int claim, RecordLocation stored) {
    if (mayBeReplaced(claims, state, claim, stored)) {
      RecordLocation own = claims.location(claim);
      lookupByClaim.put(
          claim,
          extraEntries.add(
              entryId(claims, claim, own), own, ClaimRequest.GET, ExpiryPolicy.FOR_READS));
    }
  }

  /** The record's own earlier claim, if a later record has replaced it. Otherwise null. */
  @Nullable RecordLocation find(
      ClaimRequest claims, ReadState state, int claim, RecordLocation stored) {
    if (!mayBeReplaced(claims, state, claim, stored)) {
      return null;
    }
    Integer lookup = lookupByClaim.get(claim);
    return replacements.current(
        entryId(claims, claim, claims.location(claim)),
        lookup == null ? null : extraEntries.firstCopy(lookup));
  }

  /** Queues the entry for a first copy that this claim replaces. */
  void add(ClaimRequest claims, int claim, RecordLocation old) {
    if (old.timestamp() != RecordLocation.NO_TIMESTAMP
        && !old.isAt(claims.partitionEpoch(claim), claims.offset(claim))) {
      replacements.add(
          entryId(claims, claim, old),
          null,
          old,
          ClaimRequest.PUT_IF_NEWER,
          claims.expiryPolicy(claim));
    }
  }

  private static boolean mayBeReplaced(
      ClaimRequest claims, ReadState state, int claim, RecordLocation stored) {
    return claims.timestamp(claim) != RecordLocation.NO_TIMESTAMP
        && state.mayHaveReadBefore(claims.offset(claim))
        && !stored.isAt(claims.partitionEpoch(claim), claims.offset(claim));
  }

  /** A stored format: see docs/stored-format.md. */
  private static Fingerprint entryId(ClaimRequest claims, int claim, RecordLocation at) {
    return ClaimRequest.truncate(
        Hashing.xxh3_128()
            .hashStream()
            .putLong(claims.high(claim))
            .putInt(claims.low(claim))
            .putInt(at.partitionEpoch().cluster())
            .putInt(at.partitionEpoch().partition())
            .putLong(at.offset())
            .putChars(at.partitionEpoch().topic())
            .get());
  }
}
