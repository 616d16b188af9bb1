package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.Fingerprint;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The claims of a batch that go to the store a second time, to replace a first copy. Their records
 * are delivered whatever it answers, so they count as first copies at once.
 */
final class PendingReplacements {
  final ClaimList claims = new ClaimList();
  private final Map<Fingerprint, Integer> byId = new HashMap<>();

  /** An id that moves twice in a batch is stored once, at its last place. */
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
          operation == ClaimList.UPDATE_EPOCH ? ClaimList.PUT_IF_ABSENT : operation);
      claims.setExpiryPolicy(earlier, expiryPolicy);
    }
  }

  /** What the batch's records so far have put in the place of the store's answer. */
  @Nullable RecordLocation current(Fingerprint id, @Nullable RecordLocation answer) {
    Integer moved = byId.get(id);
    return moved == null ? answer : claims.location(moved);
  }

  boolean isEmpty() {
    return byId.isEmpty();
  }

  void clear() {
    claims.clear();
    byId.clear();
  }
}
