package io.kafkadedup.internal.cache.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.cluster.SlotHash;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the masters of a Redis Cluster with {@code CLUSTER SLOTS}. We do not use Lettuce's Cluster
 * client: it flushes once per slot, which for a poll is once per record, and it logs each node that
 * is down whenever it refreshes the topology.
 */
final class ClusterDiscovery implements TopologyDiscovery {
  private final RedisConfig config;
  private final NodeConnectionPool connections;
  private SeedNodes seedNodes;

  ClusterDiscovery(RedisConfig config, NodeConnectionPool connections) {
    this.config = config;
    this.connections = connections;
    seedNodes = new SeedNodes(config.uri.hosts);
  }

  @Override
  public SlotMap discover() {
    return seedNodes.ask(address -> ask(connections.data(connections.resolved(address))));
  }

  private SlotMap ask(NodeConnection seed) {
    List<Object> ranges =
        seed.callOrClose(redis -> redis.clusterSlots(), new Deadline(config.backgroundTimeout()));
    if (ranges.isEmpty()) {
      throw seed.errors.of(RedisErrors.CLUSTER, "is in a Cluster that has no slots assigned");
    }
    @Nullable NodeConnection[] bySlot = new NodeConnection[SlotHash.SLOT_COUNT];
    Set<ServerAddress> members = new LinkedHashSet<>(List.of(seed.address));
    for (Object item : ranges) {
      // The first slot, the last, the master, and then its replicas.
      List<?> range = (List<?>) item;
      NodeConnection master = connections.data(connections.resolved(address(seed, range.get(2))));
      Arrays.fill(bySlot, number(range.get(0)), number(range.get(1)) + 1, master);
      range.subList(2, range.size()).forEach(member -> members.add(address(seed, member)));
    }
    members.addAll(config.uri.hosts);
    seedNodes = new SeedNodes(new ArrayList<>(members));
    return new SlotMap(ShardingMode.CLUSTER, bySlot);
  }

  private static ServerAddress address(NodeConnection seed, Object member) {
    List<?> fields = (List<?>) member;
    byte[] host = (byte[]) fields.get(0);
    return seed.address.announced(
        host == null ? null : new String(host, UTF_8), number(fields.get(1)));
  }

  private static int number(Object item) {
    return ((Number) item).intValue();
  }
}
