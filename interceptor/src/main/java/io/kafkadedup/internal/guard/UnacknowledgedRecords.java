package io.kafkadedup.internal.guard;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.once.BatchLeaseClient;
import io.kafkadedup.internal.once.IdLease;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The records whose listener has returned without acknowledging them. A worker thread may be about
 * to, or the listener may acknowledge only every tenth record, or never. So their leases are kept
 * for less than would get a waiting consumer evicted, and their own consumer does not wait long for
 * them. Thread-safe.
 */
final class UnacknowledgedRecords {
  /** Beyond so many, a copy waits for the oldest as it would for another consumer's. */
  private static final int MAX_RECORDS = 10_000;

  private final BatchLeaseClient client;
  private final Duration maxRenewal;

  @GuardedBy("this")
  private final Map<Fingerprint, GuardedRecord> byId = new LinkedHashMap<>();

  /** False from a wait that was in vain until an acknowledgment comes after its listener's end. */
  private volatile boolean isWorthWaiting = true;

  UnacknowledgedRecords(BatchLeaseClient client, Duration maxRenewal) {
    this.client = client;
    this.maxRenewal = maxRenewal;
  }

  synchronized void addAll(List<GuardedRecord> records) {
    for (GuardedRecord each : records) {
      IdLease lease = each.lease();
      if (lease != null && each.id != null) {
        client.limitRenewal(lease, maxRenewal);
        byId.put(each.id, each);
      }
      if (byId.size() > MAX_RECORDS) {
        byId.remove(byId.keySet().iterator().next());
      }
    }
  }

  synchronized void removeAll(List<GuardedRecord> records) {
    for (int i = 0; i < records.size() && !byId.isEmpty(); i++) {
      byId.remove(records.get(i).id, records.get(i));
    }
  }

  void onLateAcknowledgment() {
    isWorthWaiting = true;
  }

  /**
   * Returns whether a record may take the lease that it has met. That is so if this consumer holds
   * it for an unacknowledged record, and should not wait any longer: the acknowledgment may be the
   * one that the listener makes when it has got this very record.
   */
  boolean yieldTo(GuardedRecord waiting, IdLease attempt, boolean isWaitOver) {
    IdLease held;
    synchronized (this) {
      GuardedRecord holder = byId.get(waiting.id);
      held = holder == null ? null : holder.lease();
      if (held == null || !held.isObstacleOf(attempt) || (isWorthWaiting && !isWaitOver)) {
        return false;
      }
      byId.remove(waiting.id);
    }
    isWorthWaiting = false;
    client.stopRenewing(held);
    return true;
  }

  /**
   * Stops renewing the leases, because the partitions may get another owner. A worker has one more
   * lease's time to acknowledge, before that owner runs the record again.
   */
  synchronized void letExpire() {
    GuardedCall.leasesOf(List.copyOf(byId.values()))
        .forEach(lease -> client.limitRenewal(lease, Duration.ZERO));
  }
}
