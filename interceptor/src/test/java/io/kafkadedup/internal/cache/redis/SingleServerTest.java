package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.RedisCaches.claims;
import static io.kafkadedup.internal.cache.redis.RedisCaches.swap;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.internal.cache.KeyCodec;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.it.support.RedisServer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SingleServerTest extends SwapContract {
  @AutoClose private static final RedisServer SERVER = new RedisServer();

  @Override
  DedupSettings settings() {
    return RedisCaches.settings(SERVER.uri());
  }

  @Test
  void reportsForeignDataAsAMarkerThatASwapCanReplace() {
    SERVER.call("RPUSH", "list", "item");
    SERVER.call("SET", "huge", "x".repeat(1_000_000));

    for (String key : new String[] {"list", "huge"}) {
      assertThat(swap(cache, key, null, "v")).isEqualTo("?");
      assertThat(swap(cache, key, "?", "v")).isNull();
      assertThat(SERVER.call("GET", key)).isEqualTo("v");
      assertThat(Long.parseLong(SERVER.call("PTTL", key))).isPositive();
    }
  }

  @Test
  void splitsAHugePollIntoShortScripts() {
    SERVER.call("CONFIG", "RESETSTAT");

    assertThat(swap(cache, claims("big", 25_600, "v"))).containsOnlyNulls();

    assertThat(SERVER.info("cmdstat_eval")).startsWith("calls=1,");
    assertThat(SERVER.info("cmdstat_evalsha")).startsWith("calls=99,");
  }

  @Test
  void givesAllSwapsOfAKeyToOneScript() {
    SERVER.call("CONFIG", "RESETSTAT");
    List<CasOperation> chains =
        IntStream.range(0, 600)
            .mapToObj(i -> RedisCaches.write("whole" + i % 2, "" + i / 2, "" + (i / 2 + 1)))
            .toList();

    assertThat(swap(cache, chains)).containsOnlyNulls();

    assertThat(SERVER.info("cmdstat_eval")).startsWith("calls=1,");
    assertThat(SERVER.info("cmdstat_evalsha")).startsWith("calls=1,");
  }

  @Test
  void saysThatItIsOneServerAndLeavesNoProbeKey() {
    try (LogLines log = new LogLines();
        ByteCache unused = RedisCaches.open(SERVER.uri() + "/1")) {
      assertThat(log.lines).singleElement().asString().contains("one server", "256 keys a call");
      assertThat(SERVER.info("db1")).isEmpty();
    }
  }

  @Test
  void writesNothingForALookUp() {
    SERVER.call("SET", "sought", "v");
    SERVER.call("CONFIG", "RESETSTAT");

    try (RedisKeyAdmin keyspace = RedisCaches.CONNECTIONS.openKeyAdmin(settings(), true)) {
      assertThat(keyspace.read(RedisCaches.bytes("sought"))).isEqualTo(RedisCaches.bytes("v"));
    }
    assertThat(SERVER.info("cmdstat_set")).isEmpty();
  }

  @Test
  void worksForAUserWhoMayTouchOnlyItsNamespace() {
    String prefix = new KeyCodec("test").prefix();
    SERVER.call("ACL", "SETUSER", "narrow", "on", ">pw", "~" + prefix + "*", "+@all");

    try (LogLines log = new LogLines();
        ByteCache user = RedisCaches.open("redis://narrow:pw@127.0.0.1:" + SERVER.port())) {
      assertThat(swap(user, prefix + "id", null, "v")).isNull();
      assertThat(log.lines).singleElement().asString().contains("one server");
    }
  }

  @Test
  void goesOnWhenTheServerForgetsItsScripts() {
    swap(cache, claims("flush", 1000, "first"));
    SERVER.call("SCRIPT", "FLUSH");

    assertThat(swap(cache, claims("flush", 1000, "second"))).containsOnly("first");
  }

  @Test
  void usesTheDatabaseAndClientNameOfTheUri() {
    try (ByteCache third = RedisCaches.open(SERVER.uri() + "/3?clientName=billing")) {
      swap(third, "elsewhere", null, "v");

      assertThat(SERVER.info("db3")).startsWith("keys=1,expires=1");
      assertThat(SERVER.call("CLIENT", "LIST")).contains("name=billing");
    }
  }

  @Test
  void needsNoMorePermissionsThanTheManualLists() {
    SERVER.call(
        "ACL SETUSER dedup on >pw ~kd1:* +ping +eval +evalsha +set +getrange +exists +unlink"
            .split(" ", -1));

    try (ByteCache user = RedisCaches.open("redis://dedup:pw@127.0.0.1:" + SERVER.port())) {
      assertThat(swap(user, claims("kd1:", 1000, "first"))).containsOnlyNulls();
      assertThat(swap(user, claims("kd1:", 1000, "second"))).containsOnly("first");
      assertThat(swap(user, "kd1:0", "first", null)).isNull();
      assertThat(swap(user, "kd1:0", null, null)).isNull();
      assertThat(RedisCaches.failure(user)).hasMessageContaining("denies the user");
    }
  }
}
