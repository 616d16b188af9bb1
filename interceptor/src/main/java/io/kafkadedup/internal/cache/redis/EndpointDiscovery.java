package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Uses the address in {@code redis.uri} for all keys, unless it is known to be one node of a
 * Cluster: because {@code redis.cluster} says so, or because it has redirected a key.
 */
final class EndpointDiscovery implements TopologyDiscovery {
  /**
   * Sharding is detected again this often: a proxy may get a second server while we stay connected.
   */
  private static final Duration DETECTION_INTERVAL = Duration.ofMinutes(5);

  private final RedisConfig config;
  private final ConnectionState state;
  private final NodeConnectionPool connections;
  private final ShardingDetector detector;
  private final ClusterDiscovery cluster;
  private ShardingMode sharding;
  private @Nullable NodeConnection detectedOn;
  private Deadline nextDetection = new Deadline(Duration.ZERO);

  EndpointDiscovery(
      RedisConfig config,
      ConnectionState state,
      NodeConnectionPool connections,
      ShardingDetector detector) {
    this.config = config;
    this.state = state;
    this.connections = connections;
    this.detector = detector;
    cluster = new ClusterDiscovery(config, connections);
    sharding = config.cluster ? ShardingMode.CLUSTER : ShardingMode.UNKNOWN;
  }

  @Override
  public SlotMap discover() {
    if (state.takeMoved() || sharding == ShardingMode.CLUSTER) {
      try {
        return findCluster();
      } catch (CacheFailure e) {
        // A hosted server that refuses CLUSTER commands may route keys itself. If it does not, the
        // detection below reports it.
        if (!RedisErrors.isRefusal(e)) {
          throw e;
        }
      }
    }
    NodeConnection node = connections.data(connections.resolved(config.uri.hosts.get(0)));
    if (node != detectedOn
        || sharding == ShardingMode.UNKNOWN
        || nextDetection.remainingNanos() <= 0) {
      ShardingMode found = detector.shardingOf(node);
      if (found == ShardingMode.CLUSTER) {
        return findClusterOf(node);
      }
      // Once a proxy, always a proxy. With only one healthy server left it looks unsharded, but the
      // others will come back.
      sharding = sharding == ShardingMode.BY_FIRST_KEY ? sharding : found;
      detectedOn = node;
      nextDetection = new Deadline(DETECTION_INTERVAL);
    }
    return new SlotMap(sharding, node);
  }

  private SlotMap findCluster() {
    SlotMap slotMap = cluster.discover();
    sharding = ShardingMode.CLUSTER;
    detectedOn = null;
    return slotMap;
  }

  private SlotMap findClusterOf(NodeConnection member) {
    try {
      return findCluster();
    } catch (CacheFailure e) {
      throw RedisErrors.isRefusal(e)
          ? member.errors.of(
              RedisErrors.PERMISSION,
              "is part of a Cluster, but refuses CLUSTER SLOTS: add +cluster|slots +asking to the user's ACL")
          : e;
    }
  }
}
