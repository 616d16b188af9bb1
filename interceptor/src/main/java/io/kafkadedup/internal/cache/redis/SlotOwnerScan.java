package io.kafkadedup.internal.cache.redis;

import io.lettuce.core.cluster.SlotHash;
import io.lettuce.core.protocol.CommandType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Lists the servers that may hold keys, by asking for an absent key in every hash slot and seeing
 * who answers. That also finds a node whose first slot is still migrating to it, which {@code
 * CLUSTER SLOTS} leaves out.
 */
final class SlotOwnerScan {
  final Set<ServerAddress> servers = new LinkedHashSet<>();
  private final ServerAddress[] bySlot = new ServerAddress[SlotHash.SLOT_COUNT];
  private boolean moving;

  SlotOwnerScan(RedisConnectionManager manager) {
    SlotMap slotMap = manager.state.await(new Deadline(manager.config.backgroundTimeout()));
    slotMap.masters.forEach(node -> servers.add(node.address));
    if (slotMap.sharding == ShardingMode.BY_FIRST_KEY) {
      throw manager
          .config
          .errors()
          .of(
              RedisErrors.CLUSTER,
              "is a proxy, which cannot list the keys of all its servers: run this on each of them");
    } else if (slotMap.sharding != ShardingMode.NONE) {
      List<SingleKeyRequest> requests = oneForEachSlot(manager.config);
      for (InFlightCommand call :
          manager.send(any -> requests, new Deadline(manager.config.backgroundTimeout()))) {
        byte[] key = call.request.key();
        bySlot[SlotHash.getSlot(key)] = call.node.address;
        servers.add(call.node.address);
        moving |= !call.node.address.equals(slotMap.ownerOf(key).address);
      }
    }
  }

  /** Whether a slot is on its way to another server. */
  boolean isMoving() {
    return moving;
  }

  boolean sameAs(SlotOwnerScan other) {
    return Arrays.equals(bySlot, other.bySlot);
  }

  private static List<SingleKeyRequest> oneForEachSlot(RedisConfig config) {
    List<SingleKeyRequest> requests = new ArrayList<>();
    for (BitSet taken = new BitSet(); requests.size() < SlotHash.SLOT_COUNT; ) {
      byte[] key = ShardingDetector.newKey(config);
      int slot = SlotHash.getSlot(key);
      if (!taken.get(slot)) {
        taken.set(slot);
        requests.add(new SingleKeyRequest(CommandType.EXISTS, key));
      }
    }
    return requests;
  }
}
