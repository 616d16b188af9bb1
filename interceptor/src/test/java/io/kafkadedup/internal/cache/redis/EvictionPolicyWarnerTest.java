package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.RedisCaches.awaitRecovery;
import static io.kafkadedup.internal.cache.redis.RedisCaches.failure;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.it.support.RedisServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EvictionPolicyWarnerTest {
  @AutoClose private final LogLines log = new LogLines();

  @Test
  void warnsOnceForAllHandlesAndConnections() {
    try (RedisServer server = new RedisServer("maxmemory 50mb", "maxmemory-policy volatile-lru");
        ByteCache first = RedisCaches.open(server.uri());
        ByteCache second = RedisCaches.open(server.uri())) {
      server.call("CLIENT", "KILL", "TYPE", "normal");
      awaitRecovery(first);
      awaitRecovery(second);

      assertThat(log.others())
          .singleElement()
          .asString()
          .startsWith("WARN")
          .contains("volatile-lru");
    }
  }

  @ParameterizedTest
  @CsvSource({"noeviction, CONFIG", "allkeys-lru, INFO"})
  void saysNothingIfNoIdIsDroppedOrItMayNotAsk(String policy, String hidden) {
    try (RedisServer server =
            new RedisServer("maxmemory-policy " + policy, "rename-command " + hidden + " \"\"");
        ByteCache cache = RedisCaches.open(server.uri())) {
      assertThat(failure(cache)).isNull();
      assertThat(log.others()).isEmpty();
    }
  }
}
