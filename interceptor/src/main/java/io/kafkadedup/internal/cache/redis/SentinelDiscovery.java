package io.kafkadedup.internal.cache.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.cache.CacheFailure;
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
  private static final RedisCredentials NO_LOGIN =
      new RedisCredentials(null, null, "redis.sentinel.password");

  private final RedisConfig target;
  private final String masterName;
  private final NodeConnectionPool nodes;
  private final NodeConnectionPool sentinels;
  private final SeedNodes informants;
  private @Nullable NodeConnection master;
  private boolean roleRefused;

  SentinelDiscovery(
      RedisConfig target,
      String masterName,
      NodeConnectionPool nodes,
      NodeConnectionPool sentinels) {
    this.target = target;
    this.masterName = masterName;
    this.nodes = nodes;
    this.sentinels = sentinels;
    informants = new SeedNodes(target.uri.hosts);
  }

  @Override
  public SlotMap find() {
    if (roleRefused && master != null && !master.isUsable()) {
      // Where ROLE is not allowed, this is how a Sentinel that names a replica is left behind.
      informants.rotate();
      master = null;
    }
    master = informants.ask(sentinel -> confirmed(askWithLogin(sentinel)));
    return new SlotMap(ShardingMode.NONE, master);
  }

  /** After a planned failover the old master takes writes for some seconds more, and loses them. */
  @Override
  public Duration period() {
    return Duration.ofSeconds(1);
  }

  /** A Sentinel that is cut off from the others may name a server that is no master, or is gone. */
  private NodeConnection confirmed(ServerAddress named) {
    NodeConnection node = nodes.data(nodes.resolved(named));
    if (node != master && !mayBeMaster(node)) {
      throw node.failures.of(
          RedisErrors.READ_ONLY, "is a replica, but a Sentinel names it as master");
    }
    return node;
  }

  private boolean mayBeMaster(NodeConnection node) {
    Deadline deadline = new Deadline(target.patience());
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

  /** Sentinels without a login of their own get the master's, if they ask for one. */
  private ServerAddress askWithLogin(ServerAddress sentinel) {
    RedisCredentials own = target.sentinelLogin;
    try {
      return ask(
          sentinels.sentinel(sentinels.resolved(sentinel), () -> own == null ? NO_LOGIN : own));
    } catch (CacheFailure e) {
      if (own == null && RedisErrors.is(RedisErrors.AUTHENTICATION, e)) {
        return ask(sentinels.sentinel(sentinel, () -> target.login().forSentinel()));
      }
      throw e;
    }
  }

  private ServerAddress ask(NodeConnection sentinel) {
    ByteArrayCodec codec = ByteArrayCodec.INSTANCE;
    CommandArgs<byte[], byte[]> question =
        new CommandArgs<>(codec).add("get-master-addr-by-name").add(masterName.getBytes(UTF_8));
    List<byte[]> answer =
        sentinel.probe(
            redis -> redis.dispatch(CommandType.SENTINEL, new ValueListOutput<>(codec), question),
            new Deadline(target.patience()));
    if (answer.size() != 2) {
      throw sentinel.failures.of(
          "sentinel", "is a Sentinel that knows no master named " + UserText.printable(masterName));
    }
    return new ServerAddress(
        new String(answer.get(0), UTF_8), Integer.parseInt(new String(answer.get(1), UTF_8)));
  }
}
