package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.rule.CheckpointUpdate;
import io.kafkadedup.internal.rule.ClaimList;
import java.util.List;
import java.util.function.LongSupplier;

/** A namespace's first copies and marks in this JVM. Its consumers take turns, a batch each. */
final class LocalStore extends TableCache<IdTable> {
  private final LocalMarks checkpoints = new LocalMarks();

  LocalStore(String namespace, IdTable table, LongSupplier clock) {
    super(namespace, table, clock);
  }

  synchronized void exchange(ClaimList claims, List<CheckpointUpdate> swaps) {
    long now = clock.getAsLong();
    for (CheckpointUpdate swap : swaps) {
      checkpoints.swap(swap, now);
    }
    claim(claims, now);
  }

  synchronized boolean forget(long high, int low) {
    return table.forget(high, low, clock.getAsLong());
  }

  synchronized void onLastClose() {
    table.onLastClose();
  }
}
