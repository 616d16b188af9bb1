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
 * Asks a Cluster's nodes for its slots. Lettuce's Cluster client flushes once per slot, which for a
 * poll is once per record, and logs each node that is down whenever it looks for the masters.
 */
final class ClusterDiscovery implements TopologyDiscovery {
  private final RedisConfig target;
  private final NodeConnectionPool nodes;
  private SeedNodes informants;

  ClusterDiscovery(RedisConfig target, NodeConnectionPool nodes) {
    this.target = target;
    this.nodes = nodes;
    informants = new SeedNodes(target.uri.hosts);
  }

  @Override
  public SlotMap find() {
    return informants.ask(address -> ask(nodes.data(nodes.resolved(address))));
  }

  private SlotMap ask(NodeConnection informant) {
    List<Object> ranges =
        informant.probe(redis -> redis.clusterSlots(), new Deadline(target.patience()));
    if (ranges.isEmpty()) {
      throw informant.failures.of(
          RedisErrors.CLUSTER, "is in a Cluster that has no slots assigned");
    }
    @Nullable NodeConnection[] bySlot = new NodeConnection[SlotHash.SLOT_COUNT];
    Set<ServerAddress> members = new LinkedHashSet<>(List.of(informant.address));
    for (Object item : ranges) {
      // The first slot, the last, the master, and then its replicas.
      List<?> range = (List<?>) item;
      NodeConnection master = nodes.data(nodes.resolved(address(informant, range.get(2))));
      Arrays.fill(bySlot, number(range.get(0)), number(range.get(1)) + 1, master);
      range.subList(2, range.size()).forEach(member -> members.add(address(informant, member)));
    }
    members.addAll(target.uri.hosts);
    informants = new SeedNodes(new ArrayList<>(members));
    return new SlotMap(ShardingMode.CLUSTER, bySlot);
  }

  private static ServerAddress address(NodeConnection informant, Object member) {
    List<?> fields = (List<?>) member;
    byte[] host = (byte[]) fields.get(0);
    return informant.address.announced(
        host == null ? null : new String(host, UTF_8), number(fields.get(1)));
  }

  private static int number(Object item) {
    return ((Number) item).intValue();
  }
}
