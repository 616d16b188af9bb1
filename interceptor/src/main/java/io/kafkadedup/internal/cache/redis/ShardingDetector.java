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
 * Finds out how a server spreads its keys, by running the polls' own script on random probe keys.
 * Asking the server would not work: hosted servers hide commands, and a proxy may pass a question
 * on to one of its servers, or close the connection.
 */
final class ShardingDetector {
  /** The chance that a proxy with two servers puts all of these on one is 1 in 2^63. */
  private static final int KEYS = 64;

  /** Probe keys expire, in case the detection is cut short. */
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

  /** A random key under the namespace's prefix, so that the user's ACL allows it. */
  static byte[] newKey(RedisConfig config) {
    String random = Long.toHexString(ThreadLocalRandom.current().nextLong() | Long.MIN_VALUE);
    return (config.keyPrefix + ":probe:" + random).getBytes(UTF_8);
  }

  /**
   * During an outage, uses a poll's time-out: a server that is too slow for polls has not
   * recovered.
   */
  Deadline deadline() {
    return new Deadline(state.isDown() ? config.timeout : config.backgroundTimeout());
  }

  /**
   * Checks that a master runs the script. A PING would be answered even while writes are paused.
   */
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
   * Writes some keys in one script, and then reads each with a script of its own. A single server
   * finds them all. A proxy that routes a script by its first key looks for some on the wrong
   * server, and a Cluster redirects.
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
    // If even one script cannot find the keys that one script wrote, they were evicted, and we have
    // learned nothing.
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
