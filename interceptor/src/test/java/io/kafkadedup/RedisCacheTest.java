package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.facade.CommandFacade;
import io.kafkadedup.internal.facade.IdAdmin;
import io.kafkadedup.it.support.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RedisCacheTest extends ConsumerFixture
    implements DeduplicationContract, TombstoneContract, WindowContract, SharedCacheContract {
  private static final String AGE_ALL_KEYS =
      "for _, key in ipairs(redis.call('KEYS', '*')) do"
          + " redis.call('PEXPIRE', key, redis.call('PTTL', key) - ARGV[1]) end return 0";

  @AutoClose private static final RedisServer REDIS = new RedisServer();

  @BeforeEach
  void empty() {
    REDIS.call("FLUSHALL");
  }

  @Override
  Map<String, Object> cache() {
    return Map.of(
        "dedup.cache.method", "redis", "dedup.redis.uri", REDIS.uri(), "dedup.redis.timeout", "1m");
  }

  @Override
  public void letPass(Duration time) {
    super.letPass(time);
    REDIS.call("EVAL", AGE_ALL_KEYS, "0", Long.toString(time.toMillis()));
  }

  @Test
  void letsAForgottenIdThroughOnce() {
    TestConsumer consumer = consumer();
    consumer.poll("a@0 b@1");
    CommandFacade library = new CommandFacade(runtime, DedupSettings.forConsumer(settings()));
    Set<Fingerprint> a = library.typedIdReader("orders").readTyped(0, List.of("a"));
    assertThat(a).hasSize(1);
    try (IdAdmin admin = library.openIdAdmin()) {
      assertThat(admin.forget("orders", 0, a)).isEqualTo(a);
      assertThat(admin.forget("orders", 0, a)).isEmpty();
    }
    assertThat(consumer.poll("a@2 b@3 a@4")).isEqualTo("a@2");
  }
}
