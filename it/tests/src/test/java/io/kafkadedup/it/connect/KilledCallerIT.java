package io.kafkadedup.it.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.Deduplicator;
import io.kafkadedup.Deduplicator.InProgressException;
import io.kafkadedup.Deduplicator.Options;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.RedisServer;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;

/** The API from the self-contained jar, with no broker and no Connect. */
class KilledCallerIT {
  private static final Duration LEASE = Duration.ofSeconds(3);

  @Test
  void holdsAnIdBeyondItsLeaseWhileAliveAndFreesItOnceKilled() {
    String classPath =
        Jars.classPath(
            Jars.selfContained(),
            Jars.of(ConfigException.class),
            Jars.of(Logger.class),
            Jars.of(Holder.class));
    try (RedisServer redis = new RedisServer();
        Deduplicator deduplicator = Holder.open(redis.uri());
        Jvm holder =
            new Jvm(
                List.of("-cp", classPath, Holder.class.getName(), redis.uri(), LEASE.toString()))) {
      holder.awaitOutput("holding");
      Options longerThanTheLease = Options.defaults().withWait(LEASE.plusSeconds(1));
      assertThatThrownBy(() -> deduplicator.once("a", longerThanTheLease, () -> {}))
          .isInstanceOf(InProgressException.class);

      holder.kill();

      assertThat(deduplicator.once("a", () -> {})).isTrue();
    }
  }

  static final class Holder {
    private Holder() {}

    public static void main(String[] args) throws IOException {
      Deduplicator.Action<IOException> untilKilled =
          () -> {
            System.out.println("holding");
            System.out.println(System.in.read());
          };
      open(args[0]).once("a", Options.defaults().withLease(Duration.parse(args[1])), untilKilled);
    }

    static Deduplicator open(String uri) {
      return Deduplicator.create(
          Map.of("cache.method", "redis", "redis.uri", uri, "namespace", "killed"));
    }
  }
}
