package io.kafkadedup.internal.pipeline;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.rule.RebalanceSequence;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;

/**
 * Notices a consumer's rebalances. Kafka does not tell an interceptor of them, but it counts them
 * on the consumer's MBean, which this reads before each batch and commit.
 */
final class RebalanceDetector {
  private final RebalanceDetectorRegistry registry;

  /** Null if it watches all consumers, for the transforms. */
  private final @Nullable String clientId;

  /** False for a consumer without a group. */
  private final boolean canRebalance;

  @GuardedBy("this")
  private final Map<ObjectName, RebalanceMetric> metrics = new HashMap<>();

  private volatile boolean sharesClientId;
  private volatile boolean hasMetric;
  private volatile long lastRebalanceSequence;

  RebalanceDetector(
      RebalanceDetectorRegistry registry, @Nullable String clientId, boolean canRebalance) {
    this.registry = registry;
    this.clientId = clientId;
    this.canRebalance = canRebalance;
  }

  /**
   * Two consumers with one client id have one MBean between them, which shows the count of the one
   * that was created last. Neither can trust it.
   */
  void checkForSharedClientId(RebalanceDetector other) {
    if (Objects.equals(clientId, other.clientId)) {
      sharesClientId = true;
      other.sharesClientId = true;
    }
  }

  /** Starts to watch the MBean with this name, or all that match it now if it is a pattern. */
  synchronized void watch(String name) {
    read();
    metrics.values().removeIf(RebalanceMetric::isUnavailable);
    for (ObjectName found : RebalanceMetric.names(name)) {
      metrics.computeIfAbsent(found, RebalanceMetric::new);
    }
  }

  /** Reads the count, and advances {@link #lastRebalanceSequence} if it has changed. */
  void check() {
    if (read()) {
      // The JVM's other consumers have probably rebalanced too, so let them notice now. If they
      // noticed only at their next batch, the ids that this consumer stores until then would seem
      // to them to be from before the rebalance, and they would let copies of those ids through.
      registry.consumerDetectors().forEach(RebalanceDetector::read);
    }
  }

  private synchronized boolean read() {
    boolean changed = false;
    boolean found = false;
    for (RebalanceMetric metric : metrics.values()) {
      changed |= metric.hasChanged();
      found |= !metric.isUnavailable();
    }
    hasMetric = found;
    if (changed) {
      lastRebalanceSequence = registry.sequence.next();
    }
    return changed;
  }

  /** The {@link RebalanceSequence} number of the last rebalance that was noticed, or 0. */
  long lastRebalanceSequence() {
    return lastRebalanceSequence;
  }

  /** False if JMX reporting is off or the client id is shared, so that rebalances may go unseen. */
  boolean detectsAllRebalances() {
    return !canRebalance || (hasMetric && !sharesClientId);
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
