package io.kafkadedup.internal.cache.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.Text;
import io.kafkadedup.internal.cache.CacheFailure;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.ValueListOutput;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.List;

/**
 * Asks Sentinels for the master. Lettuce's own look-up logs each Sentinel that is down, and starts
 * Reactor's global threads, which never end.
 */
final class SentinelTopology implements Topology {
  private final Target target;
  private final String masterName;
  private final Nodes nodes;
  private final Nodes sentinels;
  private final Informants informants;

  SentinelTopology(Target target, String masterName, Nodes nodes, Nodes sentinels) {
    this.target = target;
    this.masterName = masterName;
    this.nodes = nodes;
    this.sentinels = sentinels;
    informants = new Informants(target.uri.hosts);
  }

  @Override
  public Masters find() {
    return new Masters(nodes.data(nodes.resolved(informants.ask(this::askWithOrWithoutLogin))));
  }

  /** After a planned failover the old master takes writes for some seconds more, and loses them. */
  @Override
  public Duration period() {
    return Duration.ofSeconds(1);
  }

  private Address askWithOrWithoutLogin(Address sentinel) {
    try {
      return ask(sentinels.sentinel(sentinels.resolved(sentinel), false));
    } catch (CacheFailure e) {
      if (Failures.is(Failures.AUTHENTICATION, e)) {
        return ask(sentinels.sentinel(sentinel, true));
      }
      throw e;
    }
  }

  private Address ask(Node sentinel) {
    ByteArrayCodec codec = ByteArrayCodec.INSTANCE;
    CommandArgs<byte[], byte[]> question =
        new CommandArgs<>(codec).add("get-master-addr-by-name").add(masterName.getBytes(UTF_8));
    List<byte[]> answer =
        sentinel.probe(
            redis -> redis.dispatch(CommandType.SENTINEL, new ValueListOutput<>(codec), question),
            new Deadline(target.patience()));
    if (answer.size() != 2) {
      throw sentinel.failures.of(
          "sentinel", "is a Sentinel that knows no master named " + Text.printable(masterName));
    }
    return new Address(
        new String(answer.get(0), UTF_8), Integer.parseInt(new String(answer.get(1), UTF_8)));
  }
}
