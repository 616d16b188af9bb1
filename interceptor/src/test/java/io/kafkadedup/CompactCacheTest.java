package io.kafkadedup;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompactCacheTest extends ConsumerFixture
    implements DeduplicationContract, TombstoneContract, WindowContract, LocalCacheContract {
  @Override
  Map<String, Object> cache() {
    return Map.of("dedup.cache.method", "Compact");
  }

  @Test
  void refusesASizeThatDirectMemoryCannotHold() {
    long tooMany = Math.min(1_000_000_000, Runtime.getRuntime().maxMemory() / 30);
    assertThatThrownBy(() -> consumer("dedup.cache.max.ids=" + tooMany))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll("dedup.cache.max.ids", "-XX:MaxDirectMemorySize");
  }

  @Test
  void keepsNoRoomForTheGrowthOfACacheWhoseConsumersHaveClosed() {
    long half = Math.min(1_000_000_000, Runtime.getRuntime().maxMemory() / 80);
    for (int i = 0; i < 5; i++) {
      try (TestConsumer consumer =
          consumer("dedup.cache.max.ids=" + half, "group.id=" + i + group)) {
        assertThat(consumer.poll("a@0 a@1")).isEqualTo("a@0");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 17, 2048, 5000, 70_000})
  void agreesWithAPlainMapThroughGrowthExpiryAndEviction(int size) {
    TestConsumer consumer = consumer("dedup.cache.max.ids=" + size, "dedup.ttl=60s");
    Map<String, Long> expiries = new LinkedHashMap<>();
    Random random = new Random(size);
    long offset = 0;
    for (int poll = 0; poll < 600; poll++) {
      letPass(ofSeconds(random.nextInt(400) == 0 ? 45 : random.nextInt(10) / 9));
      while (!expiries.isEmpty() && expiries.values().iterator().next() <= clock.get()) {
        expiries.remove(expiries.keySet().iterator().next());
      }
      List<ConsumerRecord<String, String>> records = new ArrayList<>();
      List<ConsumerRecord<String, String>> expected = new ArrayList<>();
      for (int i = random.nextInt(800); i >= 0; i--) {
        var record =
            TestConsumer.record("orders", 0, offset++, "id" + random.nextInt(size * 3), "v");
        records.add(record);
        if (expiries.putIfAbsent(record.key(), clock.get() + 60_000) == null) {
          expected.add(record);
        }
        if (expiries.size() > size) {
          expiries.remove(expiries.keySet().iterator().next());
        }
      }
      assertThat(consumer.deliver(records)).isEqualTo(expected);
    }
  }
}
