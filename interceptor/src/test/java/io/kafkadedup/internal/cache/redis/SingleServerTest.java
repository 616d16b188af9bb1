package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.Handles.claims;
import static io.kafkadedup.internal.cache.redis.Handles.swap;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.cache.TimedCache;
import io.kafkadedup.internal.config.Settings;
import io.kafkadedup.it.support.RedisServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SingleServerTest extends SwapContract {
  @AutoClose private static final RedisServer SERVER = new RedisServer();

  @Override
  Settings settings() {
    return Handles.settings(SERVER.uri());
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
  void goesOnWhenTheServerForgetsItsScripts() {
    swap(cache, claims("flush", 1000, "first"));
    SERVER.call("SCRIPT", "FLUSH");

    assertThat(swap(cache, claims("flush", 1000, "second"))).containsOnly("first");
  }

  @Test
  void usesTheDatabaseAndClientNameOfTheUri() {
    try (TimedCache third = Handles.open(SERVER.uri() + "/3?clientName=billing")) {
      swap(third, "elsewhere", null, "v");

      assertThat(SERVER.info("db3")).startsWith("keys=1,expires=1");
      assertThat(SERVER.call("CLIENT", "LIST")).contains("name=billing");
    }
  }

  @Test
  void needsNoMoreRightsThanTheManualLists() {
    SERVER.call(
        "ACL SETUSER dedup on >pw ~kd1:* +ping +eval +evalsha +set +getrange +exists +unlink"
            .split(" ", -1));

    try (TimedCache user = Handles.open("redis://dedup:pw@127.0.0.1:" + SERVER.port())) {
      assertThat(swap(user, claims("kd1:", 1000, "first"))).containsOnlyNulls();
      assertThat(swap(user, claims("kd1:", 1000, "second"))).containsOnly("first");
      assertThat(swap(user, "kd1:0", "first", null)).isNull();
      assertThat(swap(user, "kd1:0", null, null)).isNull();
      assertThat(Handles.failure(user)).hasMessageContaining("denies the user");
    }
  }
}
