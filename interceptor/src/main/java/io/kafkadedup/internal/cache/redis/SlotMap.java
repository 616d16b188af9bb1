package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import io.lettuce.core.cluster.SlotHash;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Which master holds each hash slot, as last discovered. Without a Cluster, one holds all keys. */
final class SlotMap {
  final List<NodeConnection> masters;
  final ShardingMode sharding;
  private final @Nullable NodeConnection[] bySlot;

  /** Takes one server for all keys, or one for each slot of a Cluster. */
  SlotMap(ShardingMode sharding, @Nullable NodeConnection... bySlot) {
    this.sharding = sharding;
    this.bySlot = bySlot;
    masters =
        Arrays.stream(bySlot).filter(Objects::nonNull).distinct().collect(Collectors.toList());
  }

  NodeConnection ownerOf(byte[] key) {
    NodeConnection node = findOwner(key);
    if (node == null) {
      throw new CacheFailure(RedisErrors.CLUSTER, "Redis Cluster has slots without a master", null);
    }
    return node;
  }

  @Nullable NodeConnection findOwner(byte[] key) {
    return bySlot[bySlot.length == 1 ? 0 : SlotHash.getSlot(key)];
  }

  boolean allMastersUsable() {
    return masters.stream().allMatch(NodeConnection::isUsable);
  }

  boolean sameAs(@Nullable SlotMap other) {
    return other != null && sharding == other.sharding && Arrays.equals(bySlot, other.bySlot);
  }
}
