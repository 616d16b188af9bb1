package io.kafkadedup.internal.cache.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.UserText;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.ValueListOutput;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Asks Sentinels for the master. Lettuce's own look-up logs each Sentinel that is down, and starts
 * Reactor's global threads, which never end.
 */
final class SentinelDiscovery implements TopologyDiscovery {
  private static final RedisCredentials NO_CREDENTIALS =
      new RedisCredentials(null, null, "redis.sentinel.password");

  private final RedisConfig config;
  private final String masterName;
  private final NodeConnectionPool connections;
  private final NodeConnectionPool sentinelConnections;
  private final SeedNodes seedNodes;
  private @Nullable NodeConnection master;
  private boolean roleRefused;

  SentinelDiscovery(
      RedisConfig config,
      String masterName,
      NodeConnectionPool connections,
      NodeConnectionPool sentinelConnections) {
    this.config = config;
    this.masterName = masterName;
    this.connections = connections;
    this.sentinelConnections = sentinelConnections;
    seedNodes = new SeedNodes(config.uri.hosts);
  }

  @Override
  public SlotMap discover() {
    if (roleRefused && master != null && !master.isUsable()) {
      // We may not run ROLE, so we cannot check the address that a Sentinel gives. The connection
      // to it has been closed, perhaps because it is a replica, so ask another Sentinel first.
      seedNodes.rotate();
      master = null;
    }
    master = seedNodes.ask(sentinel -> confirmed(askWithCredentials(sentinel)));
    return new SlotMap(ShardingMode.NONE, master);
  }

  /**
   * Often, because after a planned failover the old master accepts writes for a while, and loses
   * them.
   */
  @Override
  public Duration refreshInterval() {
    return Duration.ofSeconds(1);
  }

  /** A Sentinel that is cut off from the others may name a server that is no master, or is gone. */
  private NodeConnection confirmed(ServerAddress named) {
    NodeConnection node = connections.data(connections.resolved(named));
    if (node != master && !mayBeMaster(node)) {
      throw node.errors.of(
          RedisErrors.READ_ONLY, "is a replica, but a Sentinel names it as master");
    }
    return node;
  }

  private boolean mayBeMaster(NodeConnection node) {
    Deadline deadline = new Deadline(config.backgroundTimeout());
    try {
      byte[] role = (byte[]) node.call(redis -> redis.role(), deadline).get(0);
      return new String(role, UTF_8).equals("master");
    } catch (CacheFailure e) {
      if (RedisErrors.isRefusal(e)) {
        roleRefused = true;
        return true;
      }
      node.close();
      throw e;
    }
  }

  /**
   * A Sentinel that requires authentication and has no credentials configured gets the master's.
   */
  private ServerAddress askWithCredentials(ServerAddress sentinel) {
    RedisCredentials own = config.sentinelCredentials;
    try {
      return ask(
          sentinelConnections.sentinel(
              sentinelConnections.resolved(sentinel), () -> own == null ? NO_CREDENTIALS : own));
    } catch (CacheFailure e) {
      if (own == null && RedisErrors.is(RedisErrors.AUTHENTICATION, e)) {
        return ask(
            sentinelConnections.sentinel(sentinel, () -> config.credentials().forSentinel()));
      }
      throw e;
    }
  }

  private ServerAddress ask(NodeConnection sentinel) {
    ByteArrayCodec codec = ByteArrayCodec.INSTANCE;
    CommandArgs<byte[], byte[]> question =
        new CommandArgs<>(codec).add("get-master-addr-by-name").add(masterName.getBytes(UTF_8));
    List<byte[]> answer =
        sentinel.callOrClose(
            redis -> redis.dispatch(CommandType.SENTINEL, new ValueListOutput<>(codec), question),
            new Deadline(config.backgroundTimeout()));
    if (answer.size() != 2) {
      throw sentinel.errors.of(
          "sentinel", "is a Sentinel that knows no master named " + UserText.printable(masterName));
    }
    return new ServerAddress(
        new String(answer.get(0), UTF_8), Integer.parseInt(new String(answer.get(1), UTF_8)));
  }
}
