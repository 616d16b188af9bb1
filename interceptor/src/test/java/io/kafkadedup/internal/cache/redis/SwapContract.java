package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.RedisCaches.bytes;
import static io.kafkadedup.internal.cache.redis.RedisCaches.claims;
import static io.kafkadedup.internal.cache.redis.RedisCaches.swap;
import static io.kafkadedup.internal.cache.redis.RedisCaches.write;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.internal.config.DedupSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What holds on a single server and on a Cluster alike. */
abstract class SwapContract {
  ByteCache cache;

  abstract DedupSettings settings();

  @BeforeEach
  void open() {
    cache = RedisCaches.CONNECTIONS.openCache(settings());
  }

  @AfterEach
  void close() {
    cache.close();
  }

  @Test
  void replacesOrDeletesOnlyWhatIsExpected() {
    assertThat(swap(cache, "cas", "absent", "one")).isNull();
    assertThat(swap(cache, "cas", null, "two")).isEqualTo("one");
    assertThat(swap(cache, "cas", "other", "two")).isEqualTo("one");
    assertThat(swap(cache, "cas", "one", "two")).isNull();
    assertThat(swap(cache, "cas", "one", null)).isEqualTo("two");
    assertThat(swap(cache, "cas", null, null)).isEqualTo("two");
    assertThat(swap(cache, "cas", "two", null)).isNull();
    assertThat(swap(cache, "cas", null, null)).isNull();
  }

  @Test
  void keepsEveryByteAndTellsEmptyFromAbsent() {
    String all =
        IntStream.range(0, 256).mapToObj(Character::toString).collect(Collectors.joining());
    swap(cache, List.of(write(all, null, all), write("empty", null, "")));

    assertThat(swap(cache, List.of(write(all, null, "x"), write("empty", null, "x"))))
        .containsExactly(all, "");
    assertThat(swap(cache, "empty", "", "x")).isNull();
  }

  @Test
  void answersEachOfManyIds() {
    List<CasOperation> firsts =
        IntStream.range(0, 500).mapToObj(i -> write("m" + i, null, "v" + i)).toList();
    assertThat(swap(cache, firsts)).containsOnlyNulls();

    assertThat(swap(cache, claims("m", 1000, "late")))
        .isEqualTo(IntStream.range(0, 1000).mapToObj(i -> i < 500 ? "v" + i : null).toList());
  }

  @Test
  void carriesOutSwapsOfOneKeyInOrder() {
    List<CasOperation> chain =
        IntStream.range(0, 1000).mapToObj(i -> write("chain", "" + i, "" + (i + 1))).toList();

    assertThat(swap(cache, chain)).containsOnlyNulls();
    assertThat(swap(cache, "chain", null, null)).isEqualTo("1000");
  }

  @Test
  void givesEachKeyItsOwnExpiryWhichARefusalLeavesAlone() {
    List<CasOperation> writes = new ArrayList<>();
    int[] hours = {1, 1, 9000, 2};
    for (int i = 0; i < hours.length; i++) {
      writes.add(new CasOperation(bytes("ttl" + i), null, bytes("v"), hours[i] * 3_600_000L));
    }
    writes.add(write("ttl0", null, "refused"));
    swap(cache, writes);

    try (RedisKeyAdmin keyspace = RedisCaches.keyspace(settings())) {
      for (int i = 0; i < hours.length; i++) {
        Duration ttl = Duration.ofHours(hours[i]);
        assertThat(keyspace.timeToLive(bytes("ttl" + i))).isBetween(ttl.minusMinutes(5), ttl);
      }
      assertThat(keyspace.timeToLive(bytes("absent"))).isNull();
    }
  }

  @Test
  void countsAndDeletesTheChosenKeysOfOnePrefixAndNoOthers() {
    swap(cache, claims("p*:", 2500, "v"));
    swap(cache, claims("pq:", 10, "v"));

    try (RedisKeyAdmin keyspace = RedisCaches.keyspace(settings())) {
      Predicate<byte[]> notEndingInZero = key -> key[key.length - 1] != '0';
      assertThat(keyspace.count("p*:", notEndingInZero)).isEqualTo(2250);
      assertThat(keyspace.deleteAll("p*:", notEndingInZero)).isEqualTo(2250);
      assertThat(keyspace.deleteAll("p*:", notEndingInZero)).isZero();
      assertThat(keyspace.count("p*:", key -> true)).isEqualTo(250);
      assertThat(keyspace.count("pq:", key -> true)).isEqualTo(10);
    }
  }
}
