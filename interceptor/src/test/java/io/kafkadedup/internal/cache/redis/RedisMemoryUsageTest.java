package io.kafkadedup.internal.cache.redis;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.Ports;
import io.kafkadedup.it.support.RedisBinary;
import io.kafkadedup.it.support.RedisServer;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("full")
class RedisMemoryUsageTest {
  private static final int IDS = 1_000_000;

  /**
   * High offsets and partitions make for long values. A distribution's Redis may use an allocator
   * that rounds to 16 bytes, where Redis's own rounds to 8.
   */
  @ParameterizedTest
  @CsvSource({"EMBEDDED, 130", "SYSTEM, 165"})
  void spendsNoMoreThanItsLimitOnAnIdAtAMillion(RedisBinary binary, int limit) {
    try (RedisServer server = new RedisServer(binary, Ports.free(), List.of());
        Poller poller = new Poller(server.uri())) {
      long before = Long.parseLong(server.info("used_memory"));
      for (int id = 0; id < IDS; id += 500) {
        poller.poll(200, 5_000_000_000L + id, Poller.ids(id, 500));
      }
      double perId = (Long.parseLong(server.info("used_memory")) - before) / (double) IDS;

      System.out.printf(
          "Redis %s with %s: %.1f bytes an id%n",
          server.info("redis_version"), server.info("mem_allocator"), perId);
      assertThat(server.call("DBSIZE")).isEqualTo(String.valueOf(IDS + 1));
      assertThat(perId).isLessThanOrEqualTo(limit);
    }
  }
}
