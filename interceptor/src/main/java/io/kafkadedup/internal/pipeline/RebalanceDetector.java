package io.kafkadedup.internal.pipeline;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.rule.RebalanceState;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongSupplier;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;

/**
 * Notices a consumer's rebalances. Kafka does not tell an interceptor of them, but it counts them
 * on the consumer's MBean, which this reads before each batch and commit.
 */
final class RebalanceDetector {
  private final RebalanceDetectorRegistry registry;

  /** As in an MBean's name. Null if it watches all consumers, for the transforms. */
  private final @Nullable String clientId;

  /** False for a consumer without a group. */
  private final boolean canRebalance;

  private final LongSupplier clock;

  @GuardedBy("this")
  private final Map<ObjectName, RebalanceMetric> metrics = new HashMap<>();

  /** Null if every rebalance revokes all partitions, as an eager one does. */
  @GuardedBy("this")
  private final @Nullable RevocationTracker revocations;

  @GuardedBy("this")
  private RebalanceState state = RebalanceState.NONE;

  @GuardedBy("this")
  private long lastRevocationSequence;

  /** Whether the consumer has finished its construction, in which it registers its MBean. */
  private volatile boolean hasPolled;

  private volatile boolean sharesClientId;

  RebalanceDetector(
      RebalanceDetectorRegistry registry,
      @Nullable String clientId,
      boolean canRebalance,
      @Nullable RevocationTracker revocations,
      LongSupplier clock) {
    this.registry = registry;
    this.clientId = clientId;
    this.canRebalance = canRebalance;
    this.revocations = revocations;
    this.clock = clock;
  }

  boolean hasClientId(@Nullable String id) {
    return Objects.equals(clientId, id);
  }

  boolean hasPolled() {
    return hasPolled;
  }

  /**
   * Two consumers with one client id have one MBean between them, which shows the count of the one
   * that was created last. Neither can trust it.
   */
  void onSharedClientId() {
    sharesClientId = true;
  }

  /** Starts to watch the MBean with this name, or all that match it now if it is a pattern. */
  synchronized void watch(String name) {
    read();
    metrics.values().removeIf(RebalanceMetric::isUnavailable);
    for (ObjectName found : RebalanceMetric.names(name)) {
      metrics.computeIfAbsent(found, RebalanceMetric::new);
    }
  }

  /** Reads the MBean, and returns what is known of the consumer's rebalances. */
  RebalanceState check() {
    if (!hasPolled) {
      hasPolled = true;
    }
    RebalanceState before;
    RebalanceState after;
    synchronized (this) {
      before = state;
      after = read();
    }
    if (after.lastSequence != before.lastSequence) {
      // The JVM's other consumers have probably rebalanced too, so let them notice now. If they
      // noticed only at their next batch, the ids that this consumer stores until then would seem
      // to them to be from before the rebalance, and they would let copies of those ids through.
      registry.consumerDetectors().forEach(RebalanceDetector::read);
    }
    return after;
  }

  private synchronized RebalanceState read() {
    boolean found = false;
    boolean revoked = false;
    boolean assigned = false;
    int rebalances = 0;
    for (RebalanceMetric metric : metrics.values()) {
      rebalances += metric.newRebalances();
      found |= !metric.isUnavailable();
      if (revocations != null) {
        revocations.update(metric, rebalances, clock.getAsLong());
        revoked = revocations.mayHaveRevoked();
        assigned = revocations.mayHaveAssigned();
      }
    }
    boolean countsAll = !canRebalance || (found && !sharesClientId);
    // If the count has just become unreliable, it may hide a rebalance since the last read.
    boolean wentBlind = state.countsAll && !countsAll && state.lastSequence != 0;
    boolean revokedAll = wentBlind || (rebalances > 0 && (revocations == null || !countsAll));
    if (rebalances > 0 || revokedAll || revoked || assigned) {
      long sequence = registry.sequence.next();
      lastRevocationSequence = revokedAll || revoked ? sequence : lastRevocationSequence;
      state =
          new RebalanceState(
              sequence,
              revokedAll || assigned ? lastRevocationSequence : state.reassignedSequence,
              countsAll);
    } else if (countsAll != state.countsAll) {
      state = new RebalanceState(state.lastSequence, state.reassignedSequence, countsAll);
    }
    return state;
  }

  void close() {
    registry.remove(this);
    synchronized (this) {
      // A restarted Connect task has a new consumer with the same MBean name, whose count may reach
      // the old value before we read it. Forget the old value, so that this is seen as a change.
      metrics.values().forEach(RebalanceMetric::reset);
    }
  }
}
