package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.cache.CacheFailure;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Uses the address in {@code redis.uri} for all keys, unless it is known to be one node of a
 * Cluster: because {@code redis.cluster} says so, or because it has redirected a key.
 */
final class EndpointDiscovery implements TopologyDiscovery {
  /** A proxy may be given a second server while its connections stay open. */
  private static final Duration TRIAL_HOLDS = Duration.ofMinutes(5);

  private final RedisConfig target;
  private final ConnectionState state;
  private final NodeConnectionPool nodes;
  private final ShardingDetector probe;
  private final ClusterDiscovery cluster;
  private ShardingMode sharding;
  private @Nullable NodeConnection tried;
  private Deadline nextTrial = new Deadline(Duration.ZERO);

  EndpointDiscovery(
      RedisConfig target, ConnectionState state, NodeConnectionPool nodes, ShardingDetector probe) {
    this.target = target;
    this.state = state;
    this.nodes = nodes;
    this.probe = probe;
    cluster = new ClusterDiscovery(target, nodes);
    sharding = target.cluster ? ShardingMode.CLUSTER : ShardingMode.UNKNOWN;
  }

  @Override
  public SlotMap find() {
    if (state.takeMoved() || sharding == ShardingMode.CLUSTER) {
      try {
        return findCluster();
      } catch (CacheFailure e) {
        // A server that hides CLUSTER may route by itself. If it does not, the trial says so.
        if (!RedisErrors.isRefusal(e)) {
          throw e;
        }
      }
    }
    NodeConnection node = nodes.data(nodes.resolved(target.uri.hosts.get(0)));
    if (node != tried || sharding == ShardingMode.UNKNOWN || nextTrial.nanosLeft() <= 0) {
      ShardingMode found = probe.shardingOf(node);
      if (found == ShardingMode.CLUSTER) {
        return findClusterOf(node);
      }
      // A proxy that has only one healthy server left gets its others back.
      sharding = sharding == ShardingMode.BY_FIRST_KEY ? sharding : found;
      tried = node;
      nextTrial = new Deadline(TRIAL_HOLDS);
    }
    return new SlotMap(sharding, node);
  }

  private SlotMap findCluster() {
    SlotMap masters = cluster.find();
    sharding = ShardingMode.CLUSTER;
    tried = null;
    return masters;
  }

  private SlotMap findClusterOf(NodeConnection member) {
    try {
      return findCluster();
    } catch (CacheFailure e) {
      throw RedisErrors.isRefusal(e)
          ? member.failures.of(
              RedisErrors.PERMISSION,
              "is part of a Cluster, but refuses CLUSTER SLOTS: give the user +cluster|slots +asking")
          : e;
    }
  }
}
