package io.kafkadedup.internal.pipeline;

import java.util.Objects;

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

  /** The classic protocol takes two: one to revoke the partitions, and one to assign them. */
  private final int rebalancesPerMove;

  private double assigned;

  /** The rebalances that are still to come of the move in which partitions were last revoked. */
  private int expectedRebalances;

  /** NaN if the listener has not been told of a revocation lately. */
  private double revokedLatency = Double.NaN;

  private boolean hasLost;
  private long lastUpdateMs;
  private long watchUntilMs;

  private boolean mayHaveRevoked;
  private boolean mayHaveAssigned;

  RevocationTracker(int rebalancesPerMove) {
    this.rebalancesPerMove = rebalancesPerMove;
  }

  /**
   * Reads the MBean if there has been a rebalance lately. The count rises on the heartbeat thread,
   * before the application's thread applies the new assignment, so one read would not do.
   */
  void update(RebalanceMetric metric, int newRebalances, long now) {
    boolean mayHaveMissedCalls = newRebalances > 0 && now - lastUpdateMs > METRIC_WINDOW_MS;
    lastUpdateMs = now;
    if (now >= watchUntilMs) {
      revokedLatency = Double.NaN;
      expectedRebalances = 0;
    }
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
    // A second revocation need not change the highest latency. So if the listener has run lately,
    // any rebalance that the number of partitions does not explain may have swapped some.
    int explained = expectedRebalances + (fell || rose ? rebalancesPerMove : 0);
    boolean swapped =
        listenerRan
            && (newRebalances > explained
                || (!fell && !Objects.equals(newRevoked, revokedLatency)));
    mayHaveRevoked = unknown || lost || swapped || fell;
    mayHaveAssigned = unknown || lost || swapped || rose;

    expectedRebalances =
        fell
            ? Math.min(rebalancesPerMove - 1, Math.max(0, explained - newRebalances))
            : Math.max(0, expectedRebalances - newRebalances);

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
