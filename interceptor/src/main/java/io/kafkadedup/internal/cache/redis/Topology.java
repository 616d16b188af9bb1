package io.kafkadedup.internal.cache.redis;

import java.time.Duration;

/** Finds the servers that take writes. For a link's own thread: it blocks. */
interface Topology {

  static Topology of(Target target, Nodes nodes, Nodes sentinels) {
    String masterName = target.uri.masterName;
    if (masterName != null) {
      return new SentinelTopology(target, masterName, nodes, sentinels);
    } else if (target.cluster) {
      return new ClusterTopology(target, nodes);
    }
    return () -> new Masters(nodes.data(nodes.resolved(target.uri.hosts.get(0))));
  }

  Masters find();

  /** How often to look again while nothing fails. */
  default Duration period() {
    return Duration.ofSeconds(30);
  }
}
