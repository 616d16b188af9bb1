package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.cache.CacheFailure;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The work of a link's own thread: to connect, to keep idle connections alive, and to find out when
 * Redis is back or has moved.
 */
final class ConnectionMonitor {
  private static final Logger LOG = LoggerFactory.getLogger(ConnectionMonitor.class);
  private static final long SHORTEST_PAUSE_MILLIS = 20;
  private static final long LONGEST_PAUSE_MILLIS = 500;

  /** A proxy's idle timer does not see TCP's keep-alive, so the script is run instead. */
  private static final long IDLE_NANOS = Duration.ofSeconds(10).toNanos();

  private final EvictionPolicyWarner evictionWarning = new EvictionPolicyWarner();
  private final RedisConfig target;
  private final ConnectionState state;
  private final NodeConnectionPool nodes;
  private final NodeConnectionPool sentinels;
  private final ShardingDetector probe;
  private final TopologyDiscovery topology;
  private @Nullable ShardingMode logged;

  ConnectionMonitor(
      RedisConfig target, ConnectionState state, NodeConnectionPool nodes, RequestRouter router) {
    this.target = target;
    this.state = state;
    this.nodes = nodes;
    sentinels = new NodeConnectionPool(target);
    probe = new ShardingDetector(target, state, router);
    String masterName = target.uri.masterName;
    topology =
        masterName == null
            ? new EndpointDiscovery(target, state, nodes, probe)
            : new SentinelDiscovery(target, masterName, nodes, sentinels);
  }

  /** Runs until the thread is interrupted, and then closes the connections. */
  void run() {
    try {
      long pause = SHORTEST_PAUSE_MILLIS;
      while (true) {
        pause = attempt() ? SHORTEST_PAUSE_MILLIS : Math.min(2 * pause, LONGEST_PAUSE_MILLIS);
        Thread.sleep(ThreadLocalRandom.current().nextLong(pause / 2, pause));
        state.awaitDoubt(topology.period());
      }
    } catch (InterruptedException closed) {
      nodes.closeAll();
      sentinels.closeAll();
    }
  }

  private boolean attempt() {
    boolean wasUp = state.isUp();
    CacheFailure failure;
    try {
      SlotMap found = topology.find();
      if (state.isUpWith(found)) {
        keepAlive(found);
      } else {
        admit(found);
      }
      return true;
    } catch (CacheFailure e) {
      failure = e;
    } catch (RuntimeException | Error e) {
      // Such as a clash with the application's own Netty. If this thread ended, nothing would heal.
      failure = target.failures().unexpected(e);
    }
    // Masters may be well while the Sentinels are not. If they are not, the next attempt says so.
    if (!wasUp) {
      state.down(failure);
    }
    return false;
  }

  private void keepAlive(SlotMap masters) {
    for (NodeConnection node : masters.all) {
      if (node.isSilentSince(System.nanoTime() - IDLE_NANOS)) {
        probe.runScript(node, masters);
      }
    }
  }

  private void admit(SlotMap found) {
    for (NodeConnection node : found.all) {
      probe.runScript(node, found);
      evictionWarning.check(node, probe.deadline());
    }
    if (found.sharding != logged) {
      logged = found.sharding;
      String address = UserText.printable(found.all.get(0).address.toString());
      LOG.info("Redis at {} {}", address, found.sharding.describe());
    }
    if (found.areUsable()) {
      state.up(found);
      nodes.closeAllBut(found.all);
    }
  }
}
