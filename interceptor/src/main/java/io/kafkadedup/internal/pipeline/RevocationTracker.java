package io.kafkadedup.internal.pipeline;

/**
 * Tells whether a consumer has kept its partitions through a cooperative rebalance. Their read
 * epochs then go on, and copies of their uncommitted records are still dropped.
 *
 * <p>Kafka does not say which partitions were revoked. But its MBean has the number of assigned
 * partitions, and the latency of the rebalance listener's calls. A partition can only have been
 * taken away and given back if a revocation was followed by an assignment. Where the MBean lacks a
 * metric, or may have forgotten it, both are assumed.
 */
final class RevocationTracker {
  /** By default, Kafka forgets a latency after between one and two such windows. */
  private static final long METRIC_WINDOW_MS = 30_000;

  /** Moving partitions takes two cooperative rebalances: one to revoke them, and one to assign. */
  private static final int REBALANCES_PER_MOVE = 2;

  private double assigned;

  /** NaN if the listener has not been told of a revocation lately. */
  private double revokedLatency = Double.NaN;

  private boolean hasLost;
  private long lastUpdateMs;
  private long watchUntilMs;

  private boolean mayHaveRevoked;
  private boolean mayHaveAssigned;

  /**
   * Reads the MBean if there has been a rebalance lately. The count rises on the heartbeat thread,
   * before the application's thread applies the new assignment, so one read would not do.
   */
  void update(RebalanceMetric metric, int newRebalances, long now) {
    boolean mayHaveMissedCalls = newRebalances > 0 && now - lastUpdateMs > METRIC_WINDOW_MS;
    lastUpdateMs = now;
    revokedLatency = now < watchUntilMs ? revokedLatency : Double.NaN;
    watchUntilMs = newRebalances > 0 ? now + 2 * METRIC_WINDOW_MS : watchUntilMs;
    mayHaveRevoked = false;
    mayHaveAssigned = false;
    if (now >= watchUntilMs) {
      return;
    }
    Double newAssigned = metric.get("assigned-partitions");
    Double newRevoked = metric.get("partition-revoked-latency-max");
    Double lostLatency = metric.get("partition-lost-latency-max");
    boolean fell = newAssigned != null && newAssigned < assigned;
    boolean rose = newAssigned != null && newAssigned > assigned;
    boolean isLost = lostLatency != null && !lostLatency.isNaN();
    boolean listenerRan = newRevoked != null && !newRevoked.isNaN();

    boolean unknown = newRebalances > 0 && (newRevoked == null || mayHaveMissedCalls);
    boolean lost = isLost && (newRebalances > 0 || !hasLost);
    // A second revocation need not change the highest latency, so two rebalances also count as one.
    boolean revoked =
        listenerRan && (!newRevoked.equals(revokedLatency) || newRebalances >= REBALANCES_PER_MOVE);
    boolean swapped = revoked && (!fell || newRebalances > REBALANCES_PER_MOVE);
    // With the count and the latency unchanged, one partition may still have been swapped for
    // another.
    mayHaveRevoked =
        unknown || lost || revoked || fell || (listenerRan && newRebalances > 0 && !rose);
    mayHaveAssigned = unknown || lost || swapped || rose;

    assigned = newAssigned == null ? 0 : newAssigned;
    revokedLatency = newRevoked == null ? Double.NaN : newRevoked;
    hasLost = isLost;
  }

  /** Whether a partition may have been revoked between the last two updates. */
  boolean mayHaveRevoked() {
    return mayHaveRevoked;
  }

  /** Whether one may have been assigned then, after any such revocation. */
  boolean mayHaveAssigned() {
    return mayHaveAssigned;
  }
}
