package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.RedisCaches.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.RedisProxy;
import io.kafkadedup.it.support.RedisServer;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a poll through the real interceptor costs, and what it delivers when Redis fails it. */
class RedisPollTest {
  @AutoClose private final RedisServer server = new RedisServer();
  @AutoClose private final RedisProxy proxy = new RedisProxy(server);

  @Test
  void takesOneRoundTripWhateverItsSizeAndEvenIfTheScriptIsGone() {
    try (Poller poller = new Poller(proxy.uri())) {
      poller.poll(0, 0, List.of("first"));
      proxy.delay(Duration.ofMillis(500));
      int next = 1;
      for (int size : new int[] {1, 500, 5000}) {
        server.call("SCRIPT", "FLUSH");
        long before = proxy.roundTrips();

        assertThat(poller.poll(0, next, Poller.ids(next, size))).isEqualTo(size);

        assertThat(proxy.roundTrips() - before).isOne();
        next += size;
      }
      assertThat(server.info("db0")).startsWith("keys=5503,expires=5503,");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "deliver, 1, deliver, 2",
    "drop, 1, deliver, 2",
    "deliver, 2, deliver, 3",
    "drop, 2, deliver, 3",
    "deliver, 2, wait, 2",
    "drop, 2, wait, 2"
  })
  void losesNothingWhenAClaimIsAppliedAndItsReplyLost(
      String mode, int losses, String onError, int delivered) {
    try (Poller poller =
        new Poller(proxy.uri(), "dedup.redelivery", mode, "dedup.on.cache.error", onError)) {
      poller.poll(0, 0, List.of("z"));
      proxy.loseRepliesTo(":progress:", losses);

      assertThat(poller.poll(0, 1, List.of("a", "b", "a"))).isEqualTo(delivered);
      assertThat(poller.poll(0, 4, List.of("a", "b", "c"))).isOne();
    }
  }

  @Test
  void deliversWhileRedisIsFullAndLogsTheCauseOnce() {
    try (Poller poller = new Poller(server.uri());
        LogLines log = new LogLines()) {
      server.call("CONFIG", "SET", "maxmemory", "1");
      for (int offset = 0; offset < 10; offset += 2) {
        assertThat(poller.poll(0, offset, List.of("a", "a"))).isEqualTo(2);
        poller.commit(0, offset + 2);
      }
      assertThat(log.lines)
          .filteredOn(line -> !line.startsWith("INFO"))
          .singleElement()
          .asString()
          .contains("is full");

      server.call("CONFIG", "SET", "maxmemory", "0");
      assertThat(poller.poll(0, 10, List.of("a", "a"))).isOne();
    }
  }

  @Test
  void deliversWhenItsKeysHoldAnotherTypeAndRepairsThem() {
    try (Poller poller = new Poller(server.uri())) {
      poller.poll(0, 0, List.of("a"));
      for (String pattern : List.of("kd1:??????????????????", "kd1:*:progress:*")) {
        String key = server.call("KEYS", pattern);
        assertThat(server.call("DEL", key)).isEqualTo("1");
        server.call("HSET", key, "field", "value");
      }

      assertThat(poller.poll(0, 1, List.of("a", "a"))).isOne();
      assertThat(poller.poll(0, 3, List.of("a"))).isZero();
      assertThat(server.info("db0")).startsWith("keys=3,expires=3,");
    }
  }

  @Test
  void sharesOneConnectionAmongGroupsThatEachGetAnIdOnce() {
    try (Poller billing = new Poller(server.uri());
        Poller mail = new Poller(server.uri(), "group.id", "mail")) {
      assertThat(billing.poll(0, 0, List.of("a", "a"))).isOne();
      assertThat(mail.poll(0, 0, List.of("a", "a"))).isOne();
      // The other one is asking.
      eventually().until(() -> server.info("connected_clients").equals("2"));
    }
    eventually().until(() -> server.info("connected_clients").equals("1"));
  }
}
