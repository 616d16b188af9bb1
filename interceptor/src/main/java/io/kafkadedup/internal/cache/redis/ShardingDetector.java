package io.kafkadedup.internal.cache.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toList;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.internal.cache.redis.RequestRouter.SendAttempt;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Finds out what a server does by trying it, with the script that polls use and keys that nobody
 * else has. Asking would not do: hosted servers hide commands, and a proxy may pass a question on
 * to one of its servers, or hang up at it.
 */
final class ShardingDetector {
  /** A proxy with two servers sends them all to the same one once in 2^63 tries. */
  private static final int KEYS = 64;

  /** In case the trial is cut short. */
  private static final long PROBE_TTL_MS = 60_000;

  private static final byte[] VALUE = {'1'};

  private final RedisConfig config;
  private final ConnectionState state;
  private final RequestRouter router;

  ShardingDetector(RedisConfig config, ConnectionState state, RequestRouter router) {
    this.config = config;
    this.state = state;
    this.router = router;
  }

  /** A key that is absent, and that a user who may touch the namespace's keys may touch too. */
  static byte[] newKey(RedisConfig config) {
    String random = Long.toHexString(ThreadLocalRandom.current().nextLong() | Long.MIN_VALUE);
    return (config.keyPrefix + ":probe:" + random).getBytes(UTF_8);
  }

  /** A server that answers, but too slowly for a poll, is not back from an outage. */
  Deadline deadline() {
    return new Deadline(state.isDown() ? config.timeout : config.backgroundTimeout());
  }

  /** Shows that a master runs the script. A PING is answered even while writes are paused. */
  void runScript(NodeConnection node, SlotMap slotMap) {
    byte[] key = newKey(config);
    while (slotMap.findOwner(key) != node) {
      key = newKey(config);
    }
    try {
      node.awaitConnection(new Deadline(config.backgroundTimeout()));
      send(List.of(CasOperation.read(key)), 1, slotMap);
    } catch (CacheFailure e) {
      node.close();
      throw e;
    }
  }

  /**
   * Writes some keys in one script, and reads them with a script each. One server has them all. A
   * proxy that goes by the first key looks for some in the wrong place, and a Cluster redirects.
   */
  ShardingMode shardingOf(NodeConnection node) {
    try {
      node.awaitConnection(new Deadline(config.backgroundTimeout()));
      return detect(Stream.generate(() -> newKey(config)).limit(KEYS).collect(toList()), node);
    } catch (CacheFailure e) {
      node.close();
      throw e;
    }
  }

  private ShardingMode detect(List<byte[]> keys, NodeConnection node) {
    SlotMap one = new SlotMap(ShardingMode.UNKNOWN, node);
    ShardingMode refusal = config.writes ? writeTogether(keys, one) : ShardingMode.UNKNOWN;
    List<CasOperation> apart = each(keys, CasOperation::read);
    if (send(apart, 1, one).stream().anyMatch(call -> call.node != node)) {
      return ShardingMode.CLUSTER;
    } else if (refusal != ShardingMode.NONE) {
      return refusal;
    }
    List<CasOperation> together = each(keys, CasOperation::read);
    List<CasOperation> ending = new ArrayList<>(together);
    ending.addAll(each(keys, key -> CasOperation.delete(key, VALUE)));
    send(ending, ending.size(), one);
    if (foundAll(apart)) {
      return ShardingMode.NONE;
    }
    // Keys that are not where they were written were evicted, which shows nothing.
    return foundAll(together) ? ShardingMode.BY_FIRST_KEY : ShardingMode.UNKNOWN;
  }

  /**
   * Returns {@link ShardingMode#NONE} if the keys were written, and else what the refusal shows.
   */
  private ShardingMode writeTogether(List<byte[]> keys, SlotMap one) {
    try {
      send(each(keys, key -> new CasOperation(key, null, VALUE, PROBE_TTL_MS)), keys.size(), one);
      return ShardingMode.NONE;
    } catch (CacheFailure e) {
      if (RedisErrors.is(RedisErrors.TIMEOUT, e) || RedisErrors.is(RedisErrors.CONNECTION, e)) {
        throw e;
      }
      return RedisErrors.is(RedisErrors.CROSS_SLOT, e)
          ? ShardingMode.BY_SLOT
          : ShardingMode.UNKNOWN;
    }
  }

  private List<InFlightCommand> send(List<CasOperation> writes, int keysPerCall, SlotMap slotMap) {
    return router.send(
        SwapScript.split(writes, keysPerCall), slotMap, deadline(), SendAttempt.ONLY);
  }

  private static List<CasOperation> each(List<byte[]> keys, Function<byte[], CasOperation> write) {
    return keys.stream().map(write).collect(toList());
  }

  private static boolean foundAll(List<CasOperation> reads) {
    return reads.stream().allMatch(read -> read.refusedFor() != null);
  }
}
