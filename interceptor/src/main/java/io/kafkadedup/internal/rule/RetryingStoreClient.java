package io.kafkadedup.internal.rule;

import java.util.ArrayList;
import java.util.List;

/** Takes claims and marks to the store, and hands the marks their answers. */
final class RetryingStoreClient {
  private final ClaimList noClaims = new ClaimList();
  private final ClaimStore store;
  private final BatchDeduplicator.Courier courier;

  RetryingStoreClient(ClaimStore store, BatchDeduplicator.Courier courier) {
    this.store = store;
    this.courier = courier;
  }

  boolean execute(List<CheckpointUpdate> updates, boolean holdsBatch) {
    return execute(noClaims, updates, holdsBatch);
  }

  /** Returns whether the store answered. */
  boolean execute(ClaimList claims, List<CheckpointUpdate> updates, boolean holdsBatch) {
    if (claims.size() == 0 && updates.isEmpty()) {
      return true;
    }
    Runnable exchange =
        () -> {
          claims.clearAnswers();
          updates.forEach(update -> update.refusedFor = null);
          store.exchange(claims, updates);
        };
    boolean answered = courier.carry(exchange, holdsBatch);
    if (answered) {
      updates.forEach(update -> update.storedValue.applyResult(update));
    }
    return answered;
  }

  /** The same, with a second try for the writes that were refused. */
  boolean writeWithOneRetry(ClaimList claims, List<CheckpointUpdate> writes, boolean holdsBatch) {
    return execute(claims, writes, holdsBatch) && execute(retriesOfRefused(writes), false);
  }

  boolean writeWithOneRetry(List<CheckpointUpdate> writes) {
    return writeWithOneRetry(noClaims, writes, false);
  }

  /** Each refused write, made anew with what its refusal has shown. */
  static List<CheckpointUpdate> retriesOfRefused(List<CheckpointUpdate> writes) {
    List<CheckpointUpdate> retries = new ArrayList<>();
    for (CheckpointUpdate write : writes) {
      if (write.refusedFor != null) {
        retries.add(write.storedValue.write());
      }
    }
    return retries;
  }
}
