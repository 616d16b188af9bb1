package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.RedisCaches.awaitRecovery;
import static io.kafkadedup.internal.cache.redis.RedisCaches.claims;
import static io.kafkadedup.internal.cache.redis.RedisCaches.eventually;
import static io.kafkadedup.internal.cache.redis.RedisCaches.failure;
import static io.kafkadedup.internal.cache.redis.RedisCaches.swap;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.it.support.Ports;
import io.kafkadedup.it.support.RedisServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SentinelTest {
  @AutoClose private final RedisServer master = new RedisServer();
  @AutoClose private final LogLines log = new LogLines();

  @Test
  void keepsItsIdsThroughAFailover() {
    try (RedisServer replica = replica();
        RedisServer sentinel = sentinel("requirepass \"\"");
        ByteCache cache = RedisCaches.open(uri("main", Ports.free(), sentinel.port()))) {
      claimAndReplicate(cache, replica, sentinel);

      master.stop();

      awaitRecovery(cache);
      assertThat(replica.info("role")).isEqualTo("master");
      assertThat(swap(cache, claims("id", 500, "second"))).containsOnly("first");
      assertThat(log.others()).isEmpty();
    }
  }

  @Test
  void followsAPlannedFailoverWhileTheOldMasterStillTakesWrites() {
    try (RedisServer replica = replica();
        RedisServer sentinel = sentinel();
        ByteCache cache = RedisCaches.open(uri("main", sentinel.port()))) {
      claimAndReplicate(cache, replica, sentinel);
      // The old master must not be what tells the client, so the Sentinel may not demote it.
      master.call("ACL", "SETUSER", "default", "-slaveof", "-replicaof", "-client");

      eventually()
          .ignoreExceptions()
          .until(() -> sentinel.call("SENTINEL", "FAILOVER", "main").equals("OK"));
      eventually().until(() -> replica.info("role").equals("master"));

      replica.call("SET", "where", "promoted");
      eventually()
          .ignoreException(CacheFailure.class)
          .until(() -> "promoted".equals(swap(cache, "where", null, null)));
      assertThat(master.info("role")).isEqualTo("master");
    }
  }

  @Test
  void goesOnWithItsMasterWhileNoSentinelAnswers() {
    try (RedisServer sentinel = sentinel();
        ByteCache cache = RedisCaches.open(uri("main", sentinel.port()))) {
      sentinel.stop();

      eventually().during(Duration.ofSeconds(2)).until(() -> failure(cache) == null);
    }
  }

  @Test
  void namesAMasterThatTheSentinelsDoNotKnow() {
    try (RedisServer sentinel = sentinel();
        ByteCache cache = RedisCaches.open(uri("mian", sentinel.port()))) {
      assertThat(failure(cache)).hasMessageContaining("knows no master named mian");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a replica", "a replica that hides its role", "a dead port"})
  void asksTheNextSentinelIfTheFirstNames(String what) {
    String role = what.contains("hides") ? "rename-command ROLE \"\"" : "";
    // Its master is out of reach, so that no Sentinel learns of the others through it.
    try (RedisServer replica = new RedisServer("replicaof 127.0.0.1 " + Ports.free(), role);
        RedisServer wrong =
            sentinelOf(what.contains("replica") ? replica.port() : Ports.free(), 2);
        RedisServer right = sentinel();
        ByteCache cache = RedisCaches.open(uri("main", wrong.port(), right.port()))) {
      assertThat(swap(cache, claims("id", 500, "first"))).containsOnlyNulls();
      assertThat(master.call("DBSIZE")).isEqualTo("500");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"default", "watcher"})
  void givesSentinelsTheirOwnCredentials(String user) {
    try (RedisServer sentinel = sentinel()) {
      sentinel.call("ACL", "SETUSER", user, "on", "resetpass", ">hunter2", "+@all");
      if (!user.equals("default")) {
        sentinel.call("ACL", "SETUSER", "default", "off");
      }
      String uri = uri("main", sentinel.port());
      String name = user.equals("default") ? null : user;
      try (ByteCache without = RedisCaches.open(uri);
          ByteCache wrong = withLogin(uri, name, "hunter3");
          ByteCache right = withLogin(uri, name, "hunter2")) {
        assertThat(failure(right)).isNull();
        for (ByteCache refused : List.of(without, wrong)) {
          assertThat(failure(refused))
              .hasMessageContainingAll("refused the user or password", "redis.sentinel.password")
              .hasMessageNotContainingAny("hunter", RedisServer.PASSWORD);
        }
      }
    }
  }

  private static ByteCache withLogin(String uri, String user, String password) {
    return RedisCaches.open(
        uri, "redis.sentinel.username", user, "redis.sentinel.password", password);
  }

  private void claimAndReplicate(ByteCache cache, RedisServer replica, RedisServer sentinel) {
    assertThat(swap(cache, claims("id", 500, "first"))).containsOnlyNulls();
    eventually().until(() -> replica.call("DBSIZE").equals("500"));
    eventually()
        .until(() -> sentinel.call("SENTINEL", "REPLICAS", "main").contains("link-status\nok"));
  }

  private RedisServer replica() {
    RedisServer replica = new RedisServer("replicaof 127.0.0.1 " + master.port());
    eventually().until(() -> replica.info("master_link_status").equals("up"));
    return replica;
  }

  private RedisServer sentinel(String... more) {
    return sentinelOf(master.port(), 1, more);
  }

  private static RedisServer sentinelOf(int port, int quorum, String... more) {
    List<String> settings = new ArrayList<>(List.of(more));
    settings.add("sentinel monitor main 127.0.0.1 " + port + " " + quorum);
    settings.add("sentinel auth-pass main " + RedisServer.PASSWORD);
    settings.add("sentinel down-after-milliseconds main 2000");
    settings.add("sentinel failover-timeout main 5000");
    return new RedisServer(settings.toArray(String[]::new));
  }

  private static String uri(String name, int... ports) {
    List<String> hosts = IntStream.of(ports).mapToObj(port -> "127.0.0.1:" + port).toList();
    return "redis-sentinel://:" + RedisServer.PASSWORD + "@" + String.join(",", hosts) + "#" + name;
  }
}
