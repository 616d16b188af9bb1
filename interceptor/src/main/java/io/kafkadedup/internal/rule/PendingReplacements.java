package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.Fingerprint;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The claims of a batch that go to the store a second time, to replace a first copy or to update
 * its epoch. Their records' outcomes do not depend on the answer, so the batch's later records are
 * compared with them at once.
 */
final class PendingReplacements {
  final ClaimRequest claims = new ClaimRequest();
  private final Map<Fingerprint, Integer> byId = new HashMap<>();

  /** If an id is replaced twice in one batch, only its last location is stored. */
  void add(
      Fingerprint id,
      @Nullable RecordLocation old,
      RecordLocation replacement,
      byte operation,
      ExpiryPolicy expiryPolicy) {
    Integer earlier = byId.putIfAbsent(id, claims.size());
    if (earlier == null) {
      claims.setReplaced(claims.add(id, replacement, operation, expiryPolicy), old);
    } else {
      claims.set(
          earlier,
          replacement,
          operation == ClaimRequest.UPDATE_EPOCH ? ClaimRequest.PUT_IF_ABSENT : operation);
      claims.setExpiryPolicy(earlier, expiryPolicy);
    }
  }

  /** The id's first copy as of now: a replacement from this batch, or else the store's answer. */
  @Nullable RecordLocation current(Fingerprint id, @Nullable RecordLocation answer) {
    Integer moved = byId.get(id);
    return moved == null ? answer : claims.location(moved);
  }

  /** The same for a claim. It builds no fingerprint in the usual batch, which replaces nothing. */
  @Nullable RecordLocation current(ClaimRequest batch, int claim, @Nullable RecordLocation answer) {
    return byId.isEmpty() ? answer : current(batch.fingerprint(claim), answer);
  }

  void clear() {
    claims.clear();
    byId.clear();
  }
}
