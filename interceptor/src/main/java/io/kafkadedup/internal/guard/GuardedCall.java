package io.kafkadedup.internal.guard;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.once.IdLease;
import java.util.ArrayList;
import java.util.List;

/**
 * One call of a listener, with a record or a batch: which records it gets, and what becomes of
 * their leases. An id is done only when the listener has returned and, if it acknowledges by hand,
 * has acknowledged the record. Thread-safe, and never throws.
 */
public final class GuardedCall {
  private final OnceGuard guard;
  private final List<GuardedRecord> records;

  @GuardedBy("this")
  private boolean hasReturned;

  @GuardedBy("this")
  private boolean hasFailed;

  @GuardedBy("this")
  private boolean isReleased;

  @GuardedBy("this")
  private boolean isRejected;

  /** The records below these indexes have been acknowledged, and have been marked as done. */
  @GuardedBy("this")
  private int acknowledgedEnd;

  @GuardedBy("this")
  private int doneEnd;

  GuardedCall(OnceGuard guard, List<GuardedRecord> records) {
    this.guard = guard;
    this.records = records;
  }

  /** Whether the listener must be given the record with this index. */
  public boolean runs(int index) {
    return records.get(index).runs();
  }

  /**
   * The records below an index are handled. That counts only once the listener has returned, as its
   * transaction may yet be rolled back.
   */
  public synchronized void onAcknowledged(int endIndex) {
    acknowledgedEnd = isRejected ? acknowledgedEnd : Math.max(acknowledgedEnd, endIndex);
    if (hasReturned) {
      guard.unacknowledged.onLateAcknowledgment();
      endLeases(false);
    }
  }

  /**
   * The listener wants the records from an index on again, and has handled those before it. No
   * acknowledgment changes that, as one in a {@code finally} would get their redelivery skipped.
   */
  public synchronized void onRejected(int fromIndex) {
    acknowledgedEnd = Math.max(doneEnd, fromIndex);
    isRejected = true;
    release();
  }

  /** The listener has returned. What it has not acknowledged stays leased until it does. */
  public synchronized void onReturned() {
    hasReturned = true;
    endLeases(isReleased);
    if (!isReleased) {
      guard.unacknowledged.addAll(records.subList(doneEnd, records.size()));
    }
  }

  /** The listener has thrown. All ids are free again, whatever it has acknowledged. */
  public synchronized void onFailed() {
    hasFailed = true;
    endLeases(true);
  }

  /** Frees the unacknowledged ids. An acknowledgment that comes after all still makes them done. */
  public synchronized void release() {
    if (!isReleased && hasReturned) {
      endLeases(true);
    }
    isReleased = true;
  }

  @GuardedBy("this")
  private void endLeases(boolean freesTheRest) {
    List<GuardedRecord> done = records.subList(doneEnd, hasFailed ? doneEnd : acknowledgedEnd);
    doneEnd += done.size();
    List<GuardedRecord> freed = freesTheRest ? records.subList(doneEnd, records.size()) : List.of();
    guard.end(done, freed);
  }

  static List<IdLease> leasesOf(List<GuardedRecord> records) {
    List<IdLease> leases = new ArrayList<>(records.size());
    for (int i = 0; i < records.size(); i++) {
      IdLease lease = records.get(i).lease();
      if (lease != null) {
        leases.add(lease);
      }
    }
    return leases;
  }
}
