package io.kafkadedup;

import static io.kafkadedup.Deduplicator.Status.DONE;
import static io.kafkadedup.Deduplicator.Status.FREE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.Deduplicator.CacheException;
import io.kafkadedup.Deduplicator.Keep;
import io.kafkadedup.connect.Deduplicate;
import io.kafkadedup.it.support.RedisProxy;
import io.kafkadedup.it.support.RedisServer;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The contract on a real Redis, and its outages. */
class DeduplicatorRedisTest extends DeduplicatorContract {
  private static final String AGE_ALL_KEYS =
      """
      for _, key in ipairs(redis.call('KEYS', '*')) do
        redis.call('PEXPIRE', key, redis.call('PTTL', key) - ARGV[1])
      end
      """;

  @AutoClose private static final RedisServer SHARED = new RedisServer();

  @Override
  Map<String, String> cache() {
    return Map.of("cache.method", "redis", "redis.uri", SHARED.uri(), "redis.timeout", "10s");
  }

  @Override
  void pass(Duration time) {
    super.pass(time);
    SHARED.call("EVAL", AGE_ALL_KEYS, "0", Long.toString(time.toMillis()));
  }

  @Test
  void keepsItsIdsApartFromThoseOfRecords() {
    Deduplicator deduplicator = deduplicator();
    deduplicator.markDone("a");
    try (Deduplicate<SinkRecord> transform = new Deduplicate<>()) {
      transform.configure(
          Map.of(
              "unique.key", "record:value",
              "scope", "namespace",
              "namespace", namespace,
              "cache.method", "redis",
              "redis.uri", SHARED.uri(),
              "on.cache.error", "wait"));
      assertThat(transform.apply(new SinkRecord("t", 0, null, null, null, "a", 0))).isNotNull();
      assertThat(transform.apply(new SinkRecord("t", 0, null, null, null, "b", 1))).isNotNull();
      assertThat(transform.apply(new SinkRecord("t", 0, null, null, null, "b", 2))).isNull();
    }
    assertThat(deduplicator.status("b")).isEqualTo(FREE);
  }

  @Test
  void saysThatNothingRanWhenRedisIsDownBeforeTheAction() {
    try (RedisServer redis = new RedisServer()) {
      redis.stop();
      Deduplicator deduplicator = deduplicator("redis.uri=" + redis.uri(), "retry.timeout=50ms");
      List<Runnable> calls =
          List.of(
              () -> deduplicator.once("a", runs::incrementAndGet),
              () -> deduplicator.status("a"),
              () -> deduplicator.markDone("a"),
              () -> deduplicator.forget("a"));
      for (Runnable call : calls) {
        assertThatExceptionOfType(CacheException.class)
            .isThrownBy(call::run)
            .withMessageNotContaining(RedisServer.PASSWORD)
            .matches(e -> !e.actionRan());
      }
      assertThat(runs).hasValue(0);
    }
  }

  @Test
  void saysThatTheActionRanAndGivesItsResultWhenRedisGoesDownAfterIt() {
    try (RedisServer redis = new RedisServer()) {
      Deduplicator deduplicator = impatientOn(redis);
      Deduplicator.Computation<String, RuntimeException> action =
          () -> {
            redis.stop();
            return "receipt";
          };
      assertThatExceptionOfType(CacheException.class)
          .isThrownBy(() -> deduplicator.once("a", Keep.text(), action))
          .matches(CacheException::actionRan)
          .satisfies(e -> assertThat(e.result()).contains("receipt"));
    }
  }

  @Test
  void throwsTheActionsOwnFailureWhenRedisGoesDownToo() {
    try (RedisServer redis = new RedisServer()) {
      Deduplicator deduplicator = impatientOn(redis);
      IOException failure = new IOException();
      Deduplicator.Action<IOException> action =
          () -> {
            redis.stop();
            throw failure;
          };
      assertThatThrownBy(() -> deduplicator.once("a", action)).isSameAs(failure);
      assertThat(failure.getSuppressed()).singleElement().isInstanceOf(CacheException.class);
    }
  }

  @Test
  void retriesUntilRedisIsBackBeforeAndAfterTheAction() {
    try (RedisServer redis = new RedisServer()) {
      Deduplicator deduplicator = deduplicator("redis.uri=" + redis.uri());
      LeaseHolder holder = new LeaseHolder(deduplicator, "a", NO_WAIT);
      redis.stop();
      holder.end.complete(null);
      Future<Boolean> newcomer = threads.submit(() -> deduplicator.once("b", () -> {}));
      redis.start();

      assertThat(holder.call).succeedsWithin(TIMEOUT).isEqualTo(true);
      assertThat(newcomer).succeedsWithin(TIMEOUT).isEqualTo(true);
      assertThat(List.of("a", "b")).map(deduplicator::status).containsOnly(DONE);
    }
  }

  @Test
  void runsAndRecordsTheActionWhenRepliesAreLost() {
    try (RedisProxy proxy = new RedisProxy(SHARED)) {
      Deduplicator deduplicator = deduplicator("redis.uri=" + proxy.uri());
      assertThat(deduplicator.status("a")).isEqualTo(FREE);
      proxy.loseNextReply();

      assertThat(deduplicator.once("a", NO_WAIT, proxy::loseNextReply)).isTrue();
      assertThat(deduplicator.status("a")).isEqualTo(DONE);
    }
  }

  /** Its connection is shared with a patient one, which has waited for it. */
  private Deduplicator impatientOn(RedisServer redis) {
    assertThat(deduplicator("redis.uri=" + redis.uri()).status("a")).isEqualTo(FREE);
    return deduplicator("redis.uri=" + redis.uri(), "retry.timeout=50ms");
  }
}
