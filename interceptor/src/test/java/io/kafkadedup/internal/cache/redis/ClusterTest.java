package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.Handles.claims;
import static io.kafkadedup.internal.cache.redis.Handles.eventually;
import static io.kafkadedup.internal.cache.redis.Handles.failure;
import static io.kafkadedup.internal.cache.redis.Handles.swap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.internal.cache.CacheFailure;
import io.kafkadedup.internal.cache.TimedCache;
import io.kafkadedup.internal.config.Settings;
import io.kafkadedup.it.support.Ports;
import io.kafkadedup.it.support.RedisCluster;
import io.kafkadedup.it.support.RedisServer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ClusterTest extends SwapContract {
  @AutoClose private static final RedisCluster CLUSTER = new RedisCluster();

  @Override
  Settings settings() {
    return Handles.settings(CLUSTER.uri(), "redis.cluster", "true");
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
    to.call("CLUSTER", "SETSLOT", slot, "IMPORTING", RedisCluster.id(from));
    from.call("CLUSTER", "SETSLOT", slot, "MIGRATING", RedisCluster.id(to));
    migrate("{b}0", from, to);
    // The call that carries the script is redirected, so the next one meets NOSCRIPT.
    from.call("SCRIPT", "FLUSH");

    assertThat(swap(cache, claims("{b}", 4, "new"))).containsExactly("old", "old", null, null);

    from.call("CLUSTER", "GETKEYSINSLOT", slot, "100").lines().forEach(k -> migrate(k, from, to));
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
  void startsFromAnyHostOfTheUriThatAnswers() {
    String uri = CLUSTER.uri().replace("@", "@127.0.0.1:" + Ports.free() + ",");
    try (TimedCache other = Handles.open(uri, "redis.cluster", "true")) {
      assertThat(failure(other)).isNull();
    }
  }

  @Test
  void saysWhenTheClusterSettingIsMissing() {
    try (TimedCache single = Handles.open(CLUSTER.uri())) {
      assertThatThrownBy(() -> swap(single, claims("id", 500, "v")))
          .hasMessageContaining("set redis.cluster=true");
    }
  }

  @Test
  void keepsItsIdsWhenTheOnlyNodeOfTheUriDiesAndItsReplicaTakesOver() {
    try (RedisCluster cluster = new RedisCluster();
        LogLines log = new LogLines()) {
      RedisServer replica = cluster.addReplicaOf(cluster.node(0));
      try (TimedCache survivor = Handles.open(cluster.uri(), "redis.cluster", "true")) {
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
      assertThat(log.lines).isEmpty();
    }
  }

  private static void migrate(String key, RedisServer from, RedisServer to) {
    String port = String.valueOf(to.port());
    from.call("MIGRATE", "127.0.0.1", port, key, "0", "30000", "AUTH", RedisServer.PASSWORD);
  }
}
