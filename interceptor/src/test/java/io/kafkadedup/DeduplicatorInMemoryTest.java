package io.kafkadedup;

import static io.kafkadedup.Deduplicator.Status.DONE;
import static io.kafkadedup.Deduplicator.Status.FREE;
import static io.kafkadedup.Deduplicator.Status.IN_PROGRESS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.Deduplicator.InProgressException;
import io.kafkadedup.Deduplicator.Keep;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The contract on the default cache, and what does not depend on the cache. */
class DeduplicatorInMemoryTest extends DeduplicatorContract {
  @Override
  Map<String, String> cache() {
    return Map.of();
  }

  @Test
  void keepsIdsToItselfWithoutANamespace() {
    try (Deduplicator one = Deduplicator.create(Map.of());
        Deduplicator other = Deduplicator.create(Map.of())) {
      one.markDone("a");
      assertThat(one.status("a")).isEqualTo(DONE);
      assertThat(other.status("a")).isEqualTo(FREE);
    }
  }

  @Test
  void evictsTheOldestIdsButNeverALease() {
    Deduplicator deduplicator = deduplicator("cache.max.ids=100");
    LeaseHolder holder = new LeaseHolder(deduplicator, "running", NO_WAIT);
    IntStream.range(0, 500).forEach(id -> deduplicator.once(id, () -> {}));

    assertThat(IntStream.range(0, 500).filter(id -> deduplicator.status(id) == DONE))
        .isEqualTo(IntStream.range(400, 500).boxed().toList());
    assertThat(deduplicator.status("running")).isEqualTo(IN_PROGRESS);
    holder.succeed();
  }

  @Test
  void countsNeitherExpiredNorForgottenIdsAgainstItsSize() {
    Deduplicator deduplicator = deduplicator("cache.max.ids=3");
    deduplicator.markDone("oldest");
    deduplicator.markDone("expired", Duration.ofSeconds(1));
    deduplicator.markDone("forgotten");
    deduplicator.forget("forgotten");
    pass(Duration.ofMinutes(1));
    deduplicator.markDone("b");
    deduplicator.markDone("c");
    assertThat(deduplicator.status("oldest")).isEqualTo(DONE);
  }

  @Test
  void stopsWaitingOnAnInterrupt() {
    Deduplicator deduplicator = deduplicator();
    LeaseHolder holder = new LeaseHolder(deduplicator, "a", NO_WAIT);
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> deduplicator.once("a", NO_WAIT.withWait(Duration.ofDays(1)), () -> {}))
        .isInstanceOf(InProgressException.class);
    assertThat(Thread.interrupted()).isTrue();
    holder.succeed();
  }

  @Test
  void refusesWhatIsNoIdWithoutRunningAnything() {
    Deduplicator deduplicator = deduplicator();
    for (Object id : new Object[] {null, "", new byte[0], List.of(), 0.1, "lost\uFFFD"}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> deduplicator.once(id, runs::incrementAndGet));
    }
    assertThat(runs).hasValue(0);
  }

  @Test
  void refusesTimesAndSizesOutOfRange() {
    assertThatIllegalArgumentException().isThrownBy(() -> NO_WAIT.withTtl(Duration.ZERO));
    assertThatIllegalArgumentException().isThrownBy(() -> NO_WAIT.withTtl(Duration.ofDays(4000)));
    assertThatIllegalArgumentException().isThrownBy(() -> NO_WAIT.withLease(Duration.ofMillis(99)));
    assertThatIllegalArgumentException().isThrownBy(() -> NO_WAIT.withWait(Duration.ofMillis(-1)));
    assertThatIllegalArgumentException().isThrownBy(() -> Keep.text().upTo(-1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "unique.key=id",
        "action=tag",
        "on.cache.error=deliver",
        "topic.orders.ttl=1h",
        "cache.method=compact",
        "dedup.ttl=1h",
        "ttl=60"
      })
  void refusesASettingByName(String setting) {
    assertThatThrownBy(() -> deduplicator(setting))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(setting.substring(0, setting.indexOf('=')));
  }
}
