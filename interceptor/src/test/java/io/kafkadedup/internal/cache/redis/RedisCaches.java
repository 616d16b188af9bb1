package io.kafkadedup.internal.cache.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.internal.config.DedupSettings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.awaitility.core.ConditionFactory;

/** Opens Redis caches, and swaps text through them. */
final class RedisCaches {
  static final RedisConnectionRegistry CONNECTIONS = new RedisConnectionRegistry();

  private RedisCaches() {}

  /** With a time-out that a busy machine does not reach, unless the pairs give another. */
  static DedupSettings settings(String uri, String... pairs) {
    Map<String, String> settings = new HashMap<>();
    settings.putAll(Map.of("cache.method", "redis", "namespace", "test"));
    settings.putAll(Map.of("redis.uri", uri, "redis.timeout", "30s"));
    for (int i = 0; i < pairs.length; i += 2) {
      settings.put(pairs[i], pairs[i + 1]);
    }
    return DedupSettings.forCache(settings);
  }

  static ByteCache open(String uri, String... pairs) {
    return CONNECTIONS.openCache(settings(uri, pairs));
  }

  static RedisKeyAdmin keyspace(DedupSettings settings) {
    return CONNECTIONS.openKeyAdmin(settings, false);
  }

  static CasOperation write(String key, String expected, String value) {
    return new CasOperation(bytes(key), bytes(expected), bytes(value), 600_000);
  }

  /** Claims of the keys STEM0, STEM1 and so on. */
  static List<CasOperation> claims(String stem, int count, String value) {
    return IntStream.range(0, count).mapToObj(i -> write(stem + i, null, value)).toList();
  }

  /** For each write, what its key holds instead, or null. */
  static List<String> swap(ByteCache cache, List<CasOperation> writes) {
    cache.swap(writes, System.nanoTime());
    return writes.stream()
        .map(
            write -> write.refusedFor() == null ? null : new String(write.refusedFor(), ISO_8859_1))
        .toList();
  }

  static String swap(ByteCache cache, String key, String expected, String value) {
    return swap(cache, List.of(write(key, expected, value))).get(0);
  }

  static CacheFailure failure(ByteCache cache) {
    return catchThrowableOfType(CacheFailure.class, () -> swap(cache, "failing", null, "v"));
  }

  static void awaitRecovery(ByteCache cache) {
    eventually().until(() -> failure(cache) == null);
  }

  static ConditionFactory eventually() {
    return await().atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofMillis(20));
  }

  static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(ISO_8859_1);
  }
}
