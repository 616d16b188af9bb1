package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.UserText;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The background task of a {@link RedisConnectionManager}. It connects, keeps idle connections
 * alive, and notices when Redis is back or a master has moved.
 */
final class ConnectionMonitor {
  private static final Logger LOG = LoggerFactory.getLogger(ConnectionMonitor.class);
  private static final long MIN_RETRY_DELAY_MS = 20;
  private static final long MAX_RETRY_DELAY_MS = 500;

  /**
   * A proxy's idle timer ignores TCP keep-alives, so an idle connection runs {@link SwapScript}
   * this often.
   */
  private static final long KEEP_ALIVE_INTERVAL_NANOS = Duration.ofSeconds(10).toNanos();

  private final EvictionPolicyWarner evictionPolicyWarner = new EvictionPolicyWarner();
  private final RedisConfig config;
  private final ConnectionState state;
  private final NodeConnectionPool connections;
  private final NodeConnectionPool sentinelConnections;
  private final ShardingDetector detector;
  private final TopologyDiscovery topology;
  private @Nullable ShardingMode loggedSharding;

  ConnectionMonitor(
      RedisConfig config,
      ConnectionState state,
      NodeConnectionPool connections,
      NodeConnectionPool sentinelConnections,
      RequestRouter router) {
    this.config = config;
    this.state = state;
    this.connections = connections;
    this.sentinelConnections = sentinelConnections;
    detector = new ShardingDetector(config, state, router);
    String masterName = config.uri.masterName;
    topology =
        masterName == null
            ? new EndpointDiscovery(config, state, connections, detector)
            : new SentinelDiscovery(config, masterName, connections, sentinelConnections);
  }

  /** Runs until the thread is interrupted, and then closes the connections. */
  void run() {
    try {
      long pause = MIN_RETRY_DELAY_MS;
      while (true) {
        pause = refreshConnections() ? MIN_RETRY_DELAY_MS : Math.min(2 * pause, MAX_RETRY_DELAY_MS);
        Thread.sleep(ThreadLocalRandom.current().nextLong(pause / 2, pause));
        state.awaitRefreshRequest(topology.refreshInterval());
      }
    } catch (InterruptedException closed) {
      connections.closeAll();
      sentinelConnections.closeAll();
    }
  }

  /** Discovers the masters and connects to them. Returns false after a failure, to back off. */
  private boolean refreshConnections() {
    boolean wasUp = state.isUp();
    CacheFailure failure;
    try {
      SlotMap found = topology.discover();
      if (state.isUpWith(found)) {
        keepAlive(found);
      } else {
        verifyAndPublish(found);
      }
      return true;
    } catch (CacheFailure e) {
      failure = e;
    } catch (RuntimeException | Error e) {
      // For example a clash with the application's own Netty. This thread must survive it, or
      // nothing would ever reconnect.
      failure = config.errors().unexpected(e);
    }
    // Report an outage only if we were not connected. Otherwise go on with the known masters, which
    // may be fine while the Sentinels are down. If the masters are down too, their connections
    // close, and the next pass reports it.
    if (!wasUp) {
      state.markDown(failure);
    }
    return false;
  }

  private void keepAlive(SlotMap slotMap) {
    for (NodeConnection node : slotMap.masters) {
      if (node.isSilentSince(System.nanoTime() - KEEP_ALIVE_INTERVAL_NANOS)) {
        detector.runScript(node, slotMap);
      }
    }
  }

  private void verifyAndPublish(SlotMap found) {
    for (NodeConnection node : found.masters) {
      detector.runScript(node, found);
      evictionPolicyWarner.check(node, detector.deadline());
    }
    if (found.sharding != loggedSharding) {
      loggedSharding = found.sharding;
      String address = UserText.printable(found.masters.get(0).address.toString());
      LOG.info("Redis at {} {}", address, found.sharding.describe());
    }
    // A connection may have closed since its check. The next pass then opens a new one.
    if (found.allMastersUsable()) {
      state.markUp(found);
      connections.closeAllBut(found.masters);
    }
  }
}
