package io.kafkadedup.internal.pipeline;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.RebalanceSequence;
import java.lang.management.ManagementFactory;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.MBeanServerDelegate;
import javax.management.MBeanServerNotification;
import javax.management.Notification;
import javax.management.NotificationListener;
import javax.management.ObjectName;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@link RebalanceDetector}s of all consumers in this JVM. Thread-safe. */
public final class RebalanceDetectorRegistry {
  private static final Logger LOG = LoggerFactory.getLogger(RebalanceDetectorRegistry.class);

  private static final String DOMAIN = "kafka.consumer";
  private static final String COORDINATOR_TYPE = "consumer-coordinator-metrics";
  private static final String MBEAN_PREFIX = DOMAIN + ":type=" + COORDINATOR_TYPE + ",client-id=";

  /** A consumer registers this MBean once, before its coordinator's. */
  private static final String FIRST_TYPE = "kafka-metrics-count";

  /** The client ids that Kafka does not quote in an MBean's name. */
  private static final Pattern UNQUOTED_CLIENT_ID = Pattern.compile("[\\w%. \t-]*");

  final RebalanceSequence sequence = new RebalanceSequence();

  /** Weak, because a consumer may never be closed. */
  @GuardedBy("this")
  private final Set<RebalanceDetector> ofConsumers = Collections.newSetFromMap(new WeakHashMap<>());

  /** Registered only while there are consumers, because it pins this class loader. */
  private final NotificationListener registrationListener =
      (notification, unused) -> onNotification(notification);

  @GuardedBy("this")
  private boolean listens;

  /**
   * A transform does not know which consumer is its own, so all share one that watches them all.
   */
  private final RebalanceDetector ofTransforms =
      new RebalanceDetector(this, null, true, null, () -> 0);

  /** For a transform, call it once the sink's consumer exists. An interceptor need not wait. */
  RebalanceDetector open(DedupSettings settings, LongSupplier clock) {
    if (settings.isPerRecord()) {
      ofTransforms.watch(MBEAN_PREFIX + "*");
      return ofTransforms;
    }
    String id = settings.clientId();
    String idInName = UNQUOTED_CLIENT_ID.matcher(id).matches() ? id : ObjectName.quote(id);
    boolean hasGroup = settings.group() != null;
    RevocationTracker revocations =
        settings.rebalancesCooperatively()
            ? new RevocationTracker(settings.usesConsumerProtocol() ? 1 : 2)
            : null;
    RebalanceDetector opened = new RebalanceDetector(this, idInName, hasGroup, revocations, clock);
    synchronized (this) {
      for (RebalanceDetector other : ofConsumers) {
        if (other.hasClientId(idInName)) {
          other.onSharedClientId();
          opened.onSharedClientId();
        }
      }
      ofConsumers.add(opened);
      updateListener();
    }
    if (hasGroup) {
      opened.watch(MBEAN_PREFIX + idInName);
    }
    return opened;
  }

  /**
   * Notices a later consumer that has one of our client ids and no interceptor. Its MBean replaces
   * ours, and would go on showing a count that never changes.
   */
  private void onNotification(Notification notification) {
    if (!notification.getType().equals(MBeanServerNotification.REGISTRATION_NOTIFICATION)) {
      return;
    }
    ObjectName name = ((MBeanServerNotification) notification).getMBeanName();
    String type = name.getKeyProperty("type");
    if (!name.getDomain().equals(DOMAIN)
        || !(FIRST_TYPE.equals(type) || COORDINATOR_TYPE.equals(type))) {
      return;
    }
    String id = name.getKeyProperty("client-id");
    for (RebalanceDetector detector : consumerDetectors()) {
      // Our own consumer registers both while it is constructed, but only in that order.
      if (detector.hasClientId(id)
          && (FIRST_TYPE.equals(type) ? hasCoordinator(id) : detector.hasPolled())) {
        detector.onSharedClientId();
      }
    }
  }

  private static boolean hasCoordinator(String clientId) {
    return RebalanceMetric.names(MBEAN_PREFIX + clientId).stream()
        .anyMatch(name -> new RebalanceMetric(name).isRegistered());
  }

  @GuardedBy("this")
  private void updateListener() {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    try {
      if (!listens && !ofConsumers.isEmpty()) {
        server.addNotificationListener(
            MBeanServerDelegate.DELEGATE_NAME, registrationListener, null, null);
      } else if (listens && ofConsumers.isEmpty()) {
        server.removeNotificationListener(MBeanServerDelegate.DELEGATE_NAME, registrationListener);
      }
      listens = !ofConsumers.isEmpty();
    } catch (JMException | SecurityException e) {
      LOG.debug("Cannot watch for consumers that share a client.id", e);
    }
  }

  synchronized List<RebalanceDetector> consumerDetectors() {
    return List.copyOf(ofConsumers);
  }

  synchronized void remove(RebalanceDetector detector) {
    ofConsumers.remove(detector);
    updateListener();
  }
}
