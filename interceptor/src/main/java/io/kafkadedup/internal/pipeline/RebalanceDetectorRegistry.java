package io.kafkadedup.internal.pipeline;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.RebalanceSequence;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.regex.Pattern;
import javax.management.ObjectName;

/** The {@link RebalanceDetector}s of all consumers in this JVM. Thread-safe. */
public final class RebalanceDetectorRegistry {
  private static final String MBEAN_PREFIX =
      "kafka.consumer:type=consumer-coordinator-metrics,client-id=";

  /** The client ids that Kafka does not quote in an MBean's name. */
  private static final Pattern UNQUOTED_CLIENT_ID = Pattern.compile("[\\w%. \t-]*");

  final RebalanceSequence sequence = new RebalanceSequence();

  /** Weak, because a consumer may never be closed. */
  @GuardedBy("this")
  private final Set<RebalanceDetector> ofConsumers = Collections.newSetFromMap(new WeakHashMap<>());

  /**
   * A transform does not know which consumer is its own, so all share one that watches them all.
   */
  private final RebalanceDetector ofTransforms = new RebalanceDetector(this, null, true);

  /** For a transform, call it once the sink's consumer exists. An interceptor need not wait. */
  RebalanceDetector open(DedupSettings settings) {
    if (settings.isPerRecord()) {
      ofTransforms.watch(MBEAN_PREFIX + "*");
      return ofTransforms;
    }
    String id = settings.clientId();
    boolean hasGroup = settings.group() != null;
    RebalanceDetector opened = new RebalanceDetector(this, id, hasGroup);
    synchronized (this) {
      ofConsumers.forEach(opened::checkForSharedClientId);
      ofConsumers.add(opened);
    }
    if (hasGroup) {
      boolean unquoted = UNQUOTED_CLIENT_ID.matcher(id).matches();
      opened.watch(MBEAN_PREFIX + (unquoted ? id : ObjectName.quote(id)));
    }
    return opened;
  }

  synchronized List<RebalanceDetector> consumerDetectors() {
    return List.copyOf(ofConsumers);
  }

  synchronized void remove(RebalanceDetector detector) {
    ofConsumers.remove(detector);
  }
}
