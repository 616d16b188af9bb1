package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.RedisCaches.awaitRecovery;
import static io.kafkadedup.internal.cache.redis.RedisCaches.claims;
import static io.kafkadedup.internal.cache.redis.RedisCaches.eventually;
import static io.kafkadedup.internal.cache.redis.RedisCaches.failure;
import static io.kafkadedup.internal.cache.redis.RedisCaches.swap;
import static io.kafkadedup.internal.cache.redis.RedisCaches.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.it.support.RedisProxy;
import io.kafkadedup.it.support.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class OutageTest {
  @AutoClose private final RedisServer server = new RedisServer();
  @AutoClose private final RedisProxy proxy = new RedisProxy(server);
  @AutoClose private final LogLines log = new LogLines();
  private ByteCache cache;

  @AfterEach
  void lettuceAndNettyHaveLoggedNothing() {
    cache.close();
    assertThat(log.lines).noneMatch(line -> line.matches("(?s)\\w+ io.(lettuce|netty).*"));
  }

  @Test
  void opensWhileRedisIsDownAndConnectsWhenItIsUp() {
    server.stop();
    cache = RedisCaches.open(server.uri());
    assertFailure("connection", "127.0.0.1:" + server.port() + " cannot be reached");

    server.start();
    awaitRecovery(cache);
  }

  @Test
  void recoversFromARestart() {
    cache = RedisCaches.open(server.uri());
    server.stop();
    assertFailure("connection", "Redis at 127.0.0.1");

    server.start();
    awaitRecovery(cache);
    assertThat(swap(cache, claims("id", 1000, "v"))).containsOnlyNulls();
  }

  @Test
  void failsAtOnceAndSendsNoMoreIdsAfterTheFirstTimeOut() {
    cache = RedisCaches.open(proxy.uri(), "redis.timeout", "500ms");
    proxy.silent(true);
    assertFailure("timeout", "no answer within 500 ms");
    long sent = proxy.requestBytes();

    // If each of these waited, the test would take an hour and a half.
    CompletableFuture<Void> polls =
        CompletableFuture.runAsync(
            () -> IntStream.range(0, 10_000).forEach(i -> assertThat(failure(cache)).isNotNull()));

    assertThat(polls).succeedsWithin(Duration.ofMinutes(1));
    assertThat(proxy.requestBytes() - sent).isLessThan(10_000);
    proxy.silent(false);
    awaitRecovery(cache);
  }

  @Test
  @Tag("full")
  void opensWhileRedisIsSilent() {
    proxy.silent(true);
    cache = RedisCaches.open(proxy.uri(), "redis.timeout", "1s");
    assertFailure("timeout", "no answer");

    proxy.silent(false);
    awaitRecovery(cache);
  }

  @Test
  void doesNotTakeAServerWhoseWritesArePausedForRecovered() {
    cache = RedisCaches.open(proxy.uri(), "redis.timeout", "500ms");
    server.call("CLIENT", "PAUSE", "600000", "WRITE");
    assertFailure("timeout", "no answer");
    long trips = proxy.roundTrips();

    // Only a connection that is still down connects again.
    eventually().until(() -> proxy.roundTrips() > trips + 3);
    server.call("CLIENT", "UNPAUSE");
    awaitRecovery(cache);
  }

  @Test
  void sharesTheTimeOutAmongTheCallsOfOnePieceOfWork() {
    cache = RedisCaches.open(proxy.uri(), "redis.timeout", "1s");
    proxy.delay(Duration.ofMillis(400));
    long startNanos = System.nanoTime();

    assertThatThrownBy(
            () ->
                IntStream.range(0, 3)
                    .forEach(i -> cache.swap(List.of(write("k", null, "v")), startNanos)))
        .hasMessageContaining("no answer within 1000 ms");
    awaitRecovery(cache);
  }

  @Test
  void endsAWaitOnAnInterruptWhichStaysSet() {
    cache = RedisCaches.open(proxy.uri(), "redis.timeout", "1h");
    proxy.silent(true);
    long sent = proxy.requestBytes();
    CompletableFuture<String> result = new CompletableFuture<>();
    Thread poller =
        new Thread(
            () ->
                result.complete(CacheFailure.kindOf(failure(cache)) + " " + Thread.interrupted()));
    poller.start();
    eventually().until(() -> proxy.requestBytes() > sent);

    poller.interrupt();

    assertThat(result).succeedsWithin(Duration.ofMinutes(1)).isEqualTo("interrupted true");
  }

  @Test
  void namesAWrongPasswordAndRecoversWhenItIsAccepted() {
    cache = RedisCaches.open(server.uri().replace(RedisServer.PASSWORD, "hunter2"));
    assertFailure("authentication", "refused the user or password");

    server.call("ACL", "SETUSER", "default", ">hunter2");
    awaitRecovery(cache);
  }

  @Test
  void namesAMissingPassword() {
    cache = RedisCaches.open("redis://127.0.0.1:" + server.port());
    assertFailure("authentication", "requires authentication");
  }

  @Test
  void hidesAPasswordThatTheServerQuotes() {
    try (RedisServer quoting = new RedisServer("rename-command AUTH \"\"", "requirepass \"\"")) {
      cache = RedisCaches.open(quoting.uri());
      assertFailure("error_reply", "unknown command");
    }
  }

  @Test
  void readsAndDeletesOnAFullServerAndWritesAgainWhenThereIsRoom() {
    cache = RedisCaches.open(server.uri());
    swap(cache, "kept", null, "v");
    server.call("CONFIG", "SET", "maxmemory", "1");

    assertFailure("out_of_memory", "is full");
    assertThat(swap(cache, "kept", null, null)).isEqualTo("v");
    assertThat(swap(cache, "kept", "v", null)).isNull();
    assertThat(server.call("DBSIZE")).isEqualTo("0");

    server.call("CONFIG", "SET", "maxmemory", "0");
    assertThat(failure(cache)).isNull();
  }

  @Test
  void leavesAReplicaForTheServerThatItsNameNowLeadsTo() {
    try (RedisServer promoted = new RedisServer()) {
      cache = RedisCaches.open(proxy.uri());
      server.call("REPLICAOF", "127.0.0.1", String.valueOf(promoted.port()));
      assertFailure("read_only", "read-only replica");

      proxy.leadTo(promoted);
      awaitRecovery(cache);
      assertThat(promoted.call("DBSIZE")).isEqualTo("1");
    }
  }

  @Test
  void sendsOnceMoreAfterALostReplyAndTellsItsOwnWritesFromEarlierOnes() {
    cache = RedisCaches.open(proxy.uri());
    swap(cache, "id0", null, "earlier");
    proxy.loseNextReply();

    assertThat(swap(cache, claims("id", 2, "own"))).containsExactly("earlier", null);
    assertThat(swap(cache, "id1", null, "own")).isEqualTo("own");
  }

  @Test
  void failsAfterALostReplyIfALaterSwapOfTheKeyHidesTheAnswer() {
    cache = RedisCaches.open(proxy.uri());
    proxy.loseNextReply();

    assertThatThrownBy(
            () -> swap(cache, List.of(write("k", null, "one"), write("k", "one", "two"))))
        .isInstanceOf(CacheFailure.class)
        .hasMessageContaining("lost");
    assertThat(swap(cache, "k", null, null)).isEqualTo("two");
  }

  @Test
  void carriesOutAChainOfSwapsThatADroppedConnectionNeverDelivered() {
    cache = RedisCaches.open(proxy.uri());
    proxy.dropInSilence(RedisProxy.Drop.RESETS);

    assertThat(
            swap(
                cache,
                List.of(
                    write("k", null, "one"), write("k", "one", "two"), write("k", null, "three"))))
        .containsExactly(null, null, "two");
  }

  @Test
  @Tag("full")
  void checksEveryBatchThoughEachFindsItsConnectionCut() {
    cache = RedisCaches.open(server.uri());
    for (int i = 0; i < 200; i++) {
      server.call("CLIENT", "KILL", "TYPE", "normal");
      assertThat(swap(cache, "id" + i, null, "v")).isNull();
    }
  }

  @ParameterizedTest
  @EnumSource
  void checksTheBatchAfterAConnectionIsDroppedInSilence(RedisProxy.Drop how) {
    cache = RedisCaches.open(proxy.uri(), "redis.timeout", "3s");
    swap(cache, "id0", null, "first");
    proxy.dropInSilence(how);

    assertThat(swap(cache, claims("id", 2, "second"))).containsExactly("first", null);
  }

  @Test
  @Tag("full")
  void keepsTheConnectionToAServerThatIsOnlySlow() {
    cache = RedisCaches.open(proxy.uri(), "redis.timeout", "5s");
    server.call("CONFIG", "RESETSTAT");
    proxy.delay(Duration.ofSeconds(3));

    assertThat(swap(cache, "id", null, "v")).isNull();
    assertThat(server.info("cmdstat_eval")).startsWith("calls=1,");
  }

  @Test
  @Tag("full")
  void keepsAnIdleConnectionAliveAndReplacesADeadOneUnasked() {
    cache = RedisCaches.open(proxy.uri());
    long trips = proxy.roundTrips();
    eventually().until(() -> proxy.roundTrips() > trips);

    proxy.dropInSilence(RedisProxy.Drop.RESETS);
    server.call("CONFIG", "RESETSTAT");
    // Only a new connection is tried with writes.
    eventually().until(() -> !server.info("cmdstat_set").isEmpty());
  }

  @Test
  void sendsOneKeyACallWhileAFullServerRefusesTheProbeKeys() {
    server.call("SET", "kept", "v");
    server.call("CONFIG", "SET", "maxmemory", "1");
    cache = RedisCaches.open(server.uri());

    assertThat(swap(cache, "kept", null, null)).isEqualTo("v");
    assertThat(log.lines).singleElement().asString().contains("refused a test", "one key a call");
  }

  @Test
  void saysWhenTheServerIsNoCluster() {
    cache = RedisCaches.open(server.uri(), "redis.cluster", "true");
    assertFailure("cluster", "set redis.cluster=false");
  }

  private void assertFailure(String kind, String words) {
    CacheFailure failure = failure(cache);
    assertThat(failure)
        .hasMessageContaining(words)
        .hasMessageNotContainingAny(RedisServer.PASSWORD, "hunter2")
        .hasNoCause();
    assertThat(CacheFailure.kindOf(failure)).isEqualTo(kind);
  }
}
