package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.RedisCaches.bytes;
import static io.kafkadedup.internal.cache.redis.RedisCaches.claims;
import static io.kafkadedup.internal.cache.redis.RedisCaches.failure;
import static io.kafkadedup.internal.cache.redis.RedisCaches.swap;
import static io.kafkadedup.internal.cache.redis.RedisCaches.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.internal.cache.redis.FakeHostedRedis.Service;
import io.kafkadedup.it.support.RedisProxy;
import io.kafkadedup.it.support.RedisServer;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Hosted services and proxies, each as a {@link FakeHostedRedis} before two real servers. */
class HostedRedisTest {
  @AutoClose private final RedisServer first = new RedisServer();
  @AutoClose private final RedisServer second = new RedisServer();
  @AutoClose private final LogLines log = new LogLines();

  @ParameterizedTest
  @CsvSource({
    "SERVERLESS, false, refuses keys of several slots",
    "SERVERLESS, true, is a Cluster",
    "ENTERPRISE, false, refuses keys of several slots",
    "ENTERPRISE, true, refuses keys of several slots",
    "ENVOY, false, is a proxy"
  })
  void dropsEveryCopyAndSaysHowItSendsKeys(Service service, String cluster, String words)
      throws IOException {
    try (FakeHostedRedis endpoint = new FakeHostedRedis(service, first, second);
        Poller poller = new Poller(endpoint.uri(), "dedup.redis.cluster", cluster)) {
      assertThat(first.call("DBSIZE") + second.call("DBSIZE")).isEqualTo("00");
      assertThat(poller.poll(0, 0, Poller.ids(0, 100))).isEqualTo(100);
      for (int partition = 1; partition <= 8; partition++) {
        assertThat(poller.poll(partition, 0, Poller.ids(partition, 50))).isZero();
      }

      assertThat(List.of(first, second)).noneMatch(server -> server.call("DBSIZE").equals("0"));
      assertThat(log.lines)
          .noneMatch(line -> line.startsWith("WARN"))
          .filteredOn(line -> line.contains("a poll sends"))
          .singleElement()
          .asString()
          .contains(words, "one key a call");
    }
  }

  @Test
  void sendsOneKeyACallInOneRoundTripAndInOrder() throws IOException {
    try (FakeHostedRedis endpoint = new FakeHostedRedis(Service.ENVOY, first, second);
        RedisProxy counter = new RedisProxy(endpoint.port());
        ByteCache cache = RedisCaches.open(counter.uri())) {
      List<CasOperation> chains =
          IntStream.range(0, 200)
              .mapToObj(i -> write("chain" + i % 10, "" + i / 10, "" + (i / 10 + 1)))
              .toList();
      counter.delay(Duration.ofMillis(300));
      long before = counter.roundTrips();

      assertThat(swap(cache, chains)).containsOnlyNulls();
      assertThat(counter.roundTrips() - before).isOne();

      counter.delay(Duration.ZERO);
      List.of(first, second).forEach(server -> server.call("SCRIPT", "FLUSH"));
      assertThat(swap(cache, claims("chain", 10, "late"))).containsOnly("20");
    }
  }

  @Test
  void checksThePollInWhichADatabaseTurnsOutToHaveShards() throws IOException {
    try (FakeHostedRedis endpoint = new FakeHostedRedis(Service.ENTERPRISE, first, second)) {
      endpoint.useShards(1);
      try (ByteCache cache = RedisCaches.open(endpoint.uri())) {
        endpoint.useShards(2);

        assertThat(swap(cache, claims("id", 100, "first"))).containsOnlyNulls();
        assertThat(swap(cache, claims("id", 100, "second"))).containsOnly("first");
        assertThat(log.lines).hasSize(2).last().asString().contains("one key a call");
      }
    }
  }

  @Test
  void keepsToOneKeyACallWhileAProxyIsDownToOneServer() throws IOException {
    try (FakeHostedRedis endpoint = new FakeHostedRedis(Service.ENVOY, first, second);
        RedisProxy wire = new RedisProxy(endpoint.port());
        ByteCache cache = RedisCaches.open(wire.uri())) {
      endpoint.useShards(1);
      wire.dropInSilence(RedisProxy.Drop.RESETS);
      assertThat(failure(cache)).isNull();
      endpoint.useShards(2);

      swap(cache, claims("id", 100, "v"));

      assertThat(List.of(first, second)).noneMatch(server -> server.call("KEYS", "id*").isEmpty());
    }
  }

  @Test
  @Tag("full")
  void deletesFromAllShardsOfOneEndpoint() throws IOException {
    try (FakeHostedRedis endpoint = new FakeHostedRedis(Service.ENTERPRISE, first, second);
        ByteCache cache = RedisCaches.open(endpoint.uri());
        RedisKeyAdmin keyspace = RedisCaches.keyspace(RedisCaches.settings(endpoint.uri()))) {
      swap(cache, claims("id", 100, "v"));

      assertThat(keyspace.deleteAll("id", key -> true)).isEqualTo(100);
      assertThat(first.call("DBSIZE") + second.call("DBSIZE")).isEqualTo("00");
    }
  }

  @Test
  void looksUpThroughAProxyButRefusesToListItsKeys() throws IOException {
    try (FakeHostedRedis endpoint = new FakeHostedRedis(Service.ENVOY, first, second);
        ByteCache cache = RedisCaches.open(endpoint.uri());
        RedisKeyAdmin keyspace = RedisCaches.keyspace(RedisCaches.settings(endpoint.uri()))) {
      swap(cache, "id", null, "v");

      assertThat(keyspace.timeToLive(bytes("id"))).isPositive();
      assertThatThrownBy(() -> keyspace.deleteAll("id", key -> true))
          .isInstanceOf(CacheFailure.class)
          .hasMessageContaining("run this on each of them");
    }
  }
}
