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

  boolean make(List<CheckpointUpdate> marks, boolean holdsBatch) {
    return make(noClaims, marks, holdsBatch);
  }

  /** Returns whether the store answered. */
  boolean make(ClaimList claims, List<CheckpointUpdate> marks, boolean holdsBatch) {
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
      marks.forEach(mark -> mark.cell.settle(mark));
    }
    return answered;
  }

  /** The same, with a second try for the writes that were refused. */
  boolean insist(ClaimList claims, List<CheckpointUpdate> writes, boolean holdsBatch) {
    return make(claims, writes, holdsBatch) && make(again(writes), false);
  }

  boolean insist(List<CheckpointUpdate> writes) {
    return insist(noClaims, writes, false);
  }

  /** Each refused write, made anew with what its refusal has shown. */
  static List<CheckpointUpdate> again(List<CheckpointUpdate> writes) {
    List<CheckpointUpdate> again = new ArrayList<>();
    for (CheckpointUpdate write : writes) {
      if (write.refusedFor != null) {
        again.add(write.cell.write());
      }
    }
    return again;
  }
}
