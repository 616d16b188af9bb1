package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.RedisCaches.bytes;
import static io.kafkadedup.internal.cache.redis.RedisCaches.claims;
import static io.kafkadedup.internal.cache.redis.RedisCaches.eventually;
import static io.kafkadedup.internal.cache.redis.RedisCaches.failure;
import static io.kafkadedup.internal.cache.redis.RedisCaches.swap;
import static io.kafkadedup.it.support.RedisCluster.moveKey;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.it.support.Ports;
import io.kafkadedup.it.support.RedisCluster;
import io.kafkadedup.it.support.RedisServer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ClusterTest extends SwapContract {
  @AutoClose private static final RedisCluster CLUSTER = new RedisCluster();

  @Override
  DedupSettings settings() {
    return RedisCaches.settings(CLUSTER.uri(), "redis.cluster", "true");
  }

  @Test
  void deduplicatesAPollOfFiveHundredOverAllNodes() {
    try (Poller poller = new Poller(CLUSTER.uri(), "dedup.redis.cluster", "true")) {
      assertThat(poller.poll(0, 0, Poller.ids(0, 500))).isEqualTo(500);
      assertThat(poller.poll(0, 500, Poller.ids(250, 500))).isEqualTo(250);
    }
    for (int node = 0; node < 3; node++) {
      assertThat(CLUSTER.node(node).call("KEYS", "kd1:*")).isNotEmpty();
    }
  }

  @Test
  void sendsAWholePollToAllNodesBeforeItWaitsForAny() {
    List<RedisServer> nodes = List.of(CLUSTER.node(0), CLUSTER.node(1), CLUSTER.node(2));
    nodes.forEach(node -> node.call("CLIENT", "PAUSE", "60000", "WRITE"));
    CompletableFuture<List<String>> poll =
        CompletableFuture.supplyAsync(() -> swap(cache, claims("piped", 60, "v")));
    try {
      // Each node holds a first call, with more behind it in the buffer.
      String held = "(?s).* flags=b [^\n]* qbuf=[1-9].*";
      eventually()
          .until(() -> nodes.stream().allMatch(n -> n.call("CLIENT", "LIST").matches(held)));
    } finally {
      nodes.forEach(node -> node.call("CLIENT", "UNPAUSE"));
    }
    assertThat(poll.join()).containsOnlyNulls();
  }

  @Test
  void followsASlotThroughItsMigration() {
    RedisServer from = CLUSTER.node(0);
    RedisServer to = CLUSTER.node(1);
    String slot = from.call("CLUSTER", "KEYSLOT", "{b}");
    swap(cache, claims("{b}", 2, "old"));
    RedisCluster.beginMove(slot, from, to);
    moveKey("{b}0", from, to);
    // The call that carries the script is redirected, so the next one meets NOSCRIPT.
    from.call("SCRIPT", "FLUSH");

    assertThat(swap(cache, claims("{b}", 4, "new"))).containsExactly("old", "old", null, null);

    from.call("CLUSTER", "GETKEYSINSLOT", slot, "100").lines().forEach(k -> moveKey(k, from, to));
    for (RedisServer node : List.of(to, from, CLUSTER.node(2))) {
      node.call("CLUSTER", "SETSLOT", slot, "NODE", RedisCluster.id(to));
    }
    assertThat(swap(cache, claims("{b}", 4, "late"))).containsExactly("old", "old", "new", "new");
    eventually()
        .until(
            () -> {
              from.call("CONFIG", "RESETSTAT");
              swap(cache, "{b}0", null, null);
              return from.info("errorstat_MOVED").isEmpty();
            });
  }

  @Test
  void keepsTheSwapsOfAKeyInOrderWhileItsSlotMoves() {
    RedisServer from = CLUSTER.node(1);
    RedisServer to = CLUSTER.node(2);
    String slot = from.call("CLUSTER", "KEYSLOT", "{c}");
    swap(cache, claims("{c}", 2, "0"));
    RedisCluster.beginMove(slot, from, to);
    moveKey("{c}0", from, to);
    try {
      // One key has moved, one has not, and one is new.
      List<CasOperation> chains =
          IntStream.range(0, 30)
              .mapToObj(i -> RedisCaches.write("{c}" + i % 3, "" + i / 3, "" + (i / 3 + 1)))
              .toList();

      assertThat(swap(cache, chains)).containsOnlyNulls();
      assertThat(swap(cache, claims("{c}", 3, "late"))).containsOnly("10");
    } finally {
      List.of(from, to).forEach(node -> node.call("CLUSTER", "SETSLOT", slot, "STABLE"));
    }
  }

  @Test
  void startsFromAnyHostOfTheUriThatAnswers() {
    String uri = CLUSTER.uri().replace("@", "@127.0.0.1:" + Ports.free() + ",");
    try (ByteCache other = RedisCaches.open(uri, "redis.cluster", "true")) {
      assertThat(failure(other)).isNull();
    }
  }

  @Test
  void isRecognisedWithoutTheClusterSetting() {
    try (LogLines log = new LogLines();
        ByteCache unaided = RedisCaches.open(CLUSTER.uri());
        RedisKeyAdmin keyspace = RedisCaches.keyspace(RedisCaches.settings(CLUSTER.uri()))) {
      CLUSTER.node(0).call("CONFIG", "RESETSTAT");
      assertThat(swap(unaided, claims("unaided", 500, "first"))).containsOnlyNulls();

      assertThat(swap(cache, claims("unaided", 500, "second"))).containsOnly("first");
      assertThat(CLUSTER.node(0).info("errorstat_MOVED")).isEmpty();
      assertThat(keyspace.deleteAll("unaided", key -> true)).isEqualTo(500);
      assertThat(log.lines).singleElement().asString().contains("is a Cluster", "one key a call");
    }
  }

  @Test
  void namesThePermissionsThatAUserLacksForACluster() {
    for (int node = 0; node < 3; node++) {
      CLUSTER.node(node).call("ACL SETUSER plain on >pw ~* +@all -cluster".split(" ", -1));
    }
    try (ByteCache user =
        RedisCaches.open("redis://plain:pw@127.0.0.1:" + CLUSTER.node(0).port())) {
      assertThat(failure(user)).hasMessageContaining("+cluster|slots");
    }
  }

  @Test
  void findsAndDeletesKeysOnBothSidesOfAMovingSlot() {
    RedisServer from = CLUSTER.node(2);
    RedisServer to = CLUSTER.node(0);
    String slot = from.call("CLUSTER", "KEYSLOT", "{a}");
    swap(cache, claims("{a}", 4, "v"));
    RedisCluster.beginMove(slot, from, to);
    moveKey("{a}0", from, to);

    try (RedisKeyAdmin keyspace = RedisCaches.keyspace(settings())) {
      for (String key : List.of("{a}0", "{a}1")) {
        assertThat(keyspace.read(bytes(key))).isEqualTo(bytes("v"));
        assertThat(keyspace.timeToLive(bytes(key))).isPositive();
      }
      assertThat(keyspace.count("{a}", key -> true)).isEqualTo(4);
      // Once the walk has reached the last node, one key leaves for the first.
      Predicate<byte[]> allButTheLeaver =
          key -> {
            boolean leaves = key[3] == '1' && !from.call("KEYS", "{a}1").isEmpty();
            if (leaves) {
              moveKey("{a}1", from, to);
            }
            return !leaves;
          };
      assertThat(keyspace.deleteAll("{a}", allButTheLeaver)).isEqualTo(4);
      assertThat(from.call("KEYS", "{a}*") + to.call("KEYS", "{a}*")).isEmpty();
    } finally {
      List.of(from, to).forEach(node -> node.call("CLUSTER", "SETSLOT", slot, "STABLE"));
    }
  }

  @Test
  void keepsItsIdsWhenTheOnlyNodeOfTheUriDiesAndItsReplicaTakesOver() {
    try (RedisCluster cluster = new RedisCluster();
        LogLines log = new LogLines()) {
      RedisServer replica = cluster.addReplicaOf(cluster.node(0));
      try (ByteCache survivor = RedisCaches.open(cluster.uri(), "redis.cluster", "true")) {
        swap(survivor, claims("id", 500, "first"));
        eventually().until(() -> replica.call("DBSIZE").equals(cluster.node(0).call("DBSIZE")));

        cluster.node(0).stop();
        assertThatThrownBy(() -> swap(survivor, claims("id", 500, "second")))
            .isInstanceOf(CacheFailure.class);
        replica.call("CLUSTER", "FAILOVER", "TAKEOVER");

        eventually()
            .ignoreException(CacheFailure.class)
            .untilAsserted(
                () -> assertThat(swap(survivor, claims("id", 500, "third"))).containsOnly("first"));
      }
      assertThat(log.others()).isEmpty();
    }
  }
}
