package io.kafkadedup.internal.pipeline;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.RebalanceSequence;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.regex.Pattern;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;

/**
 * Learns of a consumer's rebalances. Kafka tells an interceptor nothing of them, but counts them on
 * an MBean. A transform does not know which consumer is its own, so it takes any for it.
 */
final class RebalanceDetector {
  private static final String MBEAN_PREFIX =
      "kafka.consumer:type=consumer-coordinator-metrics,client-id=";

  /** The client ids that Kafka leaves unquoted. */
  private static final Pattern UNQUOTED_CLIENT_ID = Pattern.compile("[\\w%. \t-]*");

  private static final Set<RebalanceDetector> OPEN = Collections.newSetFromMap(new WeakHashMap<>());
  private static final RebalanceDetector OF_SINKS = new RebalanceDetector(null, true);

  private final Map<ObjectName, RebalanceMetric> metrics = new HashMap<>();
  private final @Nullable String clientId;
  private final boolean canRebalance;
  private volatile boolean sharesClientId;
  private volatile boolean hasMetric;
  private volatile long lastRebalanceSequence;

  private RebalanceDetector(@Nullable String clientId, boolean canRebalance) {
    this.clientId = clientId;
    this.canRebalance = canRebalance;
  }

  /** Called once the consumer exists or, for an interceptor, while it is being made. */
  static RebalanceDetector open(DedupSettings settings) {
    if (settings.isPerRecord()) {
      return OF_SINKS.watch(MBEAN_PREFIX + "*");
    }
    String id = settings.clientId();
    RebalanceDetector opened = new RebalanceDetector(id, settings.group() != null);
    synchronized (OPEN) {
      for (RebalanceDetector other : OPEN) {
        if (id.equals(other.clientId)) {
          // They have one MBean between them, and it shows whichever was made last.
          other.sharesClientId = true;
          opened.sharesClientId = true;
        }
      }
      OPEN.add(opened);
    }
    return opened.canRebalance
        ? opened.watch(
            MBEAN_PREFIX + (UNQUOTED_CLIENT_ID.matcher(id).matches() ? id : ObjectName.quote(id)))
        : opened;
  }

  private synchronized RebalanceDetector watch(String name) {
    read();
    metrics.values().removeIf(RebalanceMetric::isUnavailable);
    RebalanceMetric.names(name)
        .forEach(found -> metrics.computeIfAbsent(found, RebalanceMetric::new));
    return this;
  }

  /** Reads the counts. */
  void check() {
    if (read()) {
      // Others have probably rebalanced too. If they noticed only at their next batch, what this
      // consumer claims until then would count as made before.
      List<RebalanceDetector> all;
      synchronized (OPEN) {
        all = List.copyOf(OPEN);
      }
      all.forEach(RebalanceDetector::read);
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
      lastRebalanceSequence = RebalanceSequence.next();
    }
    return changed;
  }

  /** The turn that the last known rebalance began, or 0. */
  long lastRebalanceSequence() {
    return lastRebalanceSequence;
  }

  /** Whether every rebalance is known. */
  boolean detectsAllRebalances() {
    return !canRebalance || (hasMetric && !sharesClientId);
  }

  void close() {
    synchronized (OPEN) {
      OPEN.remove(this);
    }
    synchronized (this) {
      // A task that is started again has a new consumer of the same name, and perhaps count.
      metrics.values().forEach(RebalanceMetric::reset);
    }
  }
}
