package io.kafkadedup.internal.cache.redis;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.it.support.RedisServer;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class NodeConnectionPoolTest {
  /**
   * Busy threads delay the connecting thread, so that the server often answers before it goes on.
   */
  @Test
  void reportsWhyAHandshakeFailedHoweverSoonItFails() {
    AtomicBoolean done = new AtomicBoolean();
    LettuceResources lettuce = new LettuceResources();
    try (RedisServer server = new RedisServer()) {
      RedisConfig config =
          new RedisConfig(RedisCaches.settings("redis://127.0.0.1:" + server.port()));
      NodeConnectionPool pool = new NodeConnectionPool(config, lettuce);
      for (int i = 0; i < Runtime.getRuntime().availableProcessors(); i++) {
        new Thread(() -> spinUntil(done)).start();
      }
      for (int i = 0; i < 200; i++) {
        NodeConnection connection = pool.newConnection(config.uri.hosts.get(0));
        assertThatThrownBy(() -> connection.awaitConnection(new Deadline(config.timeout)))
            .hasMessageContaining("NOAUTH");
      }
    } finally {
      done.set(true);
      lettuce.shutDown();
    }
  }

  private static void spinUntil(AtomicBoolean done) {
    while (!done.get()) {
      Thread.onSpinWait();
    }
  }
}
