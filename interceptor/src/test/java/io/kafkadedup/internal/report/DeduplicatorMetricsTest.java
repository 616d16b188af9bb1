package io.kafkadedup.internal.report;

import static io.micrometer.core.instrument.Metrics.globalRegistry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.kafkadedup.Deduplicator;
import io.kafkadedup.Deduplicator.CacheException;
import io.kafkadedup.Deduplicator.InProgressException;
import io.kafkadedup.Deduplicator.Options;
import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.Swap;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class DeduplicatorMetricsTest {
  private static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();
  private static final String METHOD = "dedup.cache.method";

  private final String namespace = UUID.randomUUID().toString();
  private final TestSdk otel = new TestSdk();
  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final Map<String, Object> settings =
      new HashMap<>(Map.of("namespace", namespace, "opentelemetry", otel.sdk));

  @AfterEach
  void forgetRegistry() {
    globalRegistry.remove(registry).clear();
  }

  @Test
  void callsOfOnceAreCountedByOutcomeAndOtherCallsAreNot() throws JMException {
    Options noWait = Options.defaults().withWait(Duration.ZERO);
    try (Deduplicator deduplicator = Deduplicator.create(settings)) {
      deduplicator.once("a", () -> {});
      deduplicator.once("a", () -> {});
      deduplicator.once("a", () -> {});
      // The inner call finds the id in progress, which fails the outer one.
      assertThatThrownBy(
              () -> deduplicator.once("b", () -> deduplicator.once("b", noWait, () -> {})))
          .isInstanceOf(InProgressException.class);
      deduplicator.markDone("c");
      deduplicator.status("c");

      assertThat(otel.by("once.calls", "dedup.outcome"))
          .hasToString(
              "{cache_down=0, duplicate=2, failed=1, in_progress=1, lease_lost=0, ran=1,"
                  + " unrecorded=0}");
      assertThat(attributes("Calls", "Ran", "Duplicates", "Failed", "InProgress"))
          .containsExactly(5L, 1L, 2L, 1L, 1L);
    }
    assertThat(SERVER.queryNames(new ObjectName("*:namespace=" + namespace + ",*"), null))
        .isEmpty();
  }

  @Test
  void actionsThatMayRepeatAreToldFromThoseThatNeverRan() throws JMException {
    Consumer<Swap> accept = swap -> {};
    Consumer<Swap> fail =
        swap -> {
          throw new CacheFailure("timeout", "no answer", null);
        };
    var behaviour = new AtomicReference<>(fail);
    settings.put("cache.method", ScriptedCache.class.getName());
    settings.putAll(Map.of("custom.behaviour", behaviour, "retry.timeout", "1ms"));
    try (Deduplicator deduplicator = Deduplicator.create(settings)) {
      assertThatThrownBy(() -> deduplicator.once("a", () -> {})).isInstanceOf(CacheException.class);
      for (String id : List.of("b", "c")) {
        behaviour.set(accept);
        assertThatThrownBy(() -> deduplicator.once(id, () -> behaviour.set(fail)))
            .isInstanceOf(CacheException.class);
      }
      byte[] anothersLease = {'L', 1, 2, 3, 4, 5, 6, 7, 8};
      for (String id : List.of("d", "e", "f")) {
        behaviour.set(accept);
        deduplicator.once(id, () -> behaviour.set(swap -> swap.refuse(anothersLease)));
      }

      assertThat(otel.by("once.calls", "dedup.outcome"))
          .containsAllEntriesOf(
              Map.of("cache_down", 1L, "unrecorded", 2L, "lease_lost", 3L, "ran", 0L));
      assertThat(attributes("CacheDown", "Unrecorded", "LeaseLost")).containsExactly(1L, 2L, 3L);
      assertThat(otel.by("cache.errors", "error.type").get("timeout")).isGreaterThanOrEqualTo(3);
    }
  }

  @Test
  void manyThreadsAreCountedExactlyWithTheCacheThatTheyShare() {
    globalRegistry.add(registry);
    settings.put("cache.max.ids", 100);
    try (Deduplicator one = Deduplicator.create(settings);
        Deduplicator other = Deduplicator.create(settings)) {
      IntStream.range(0, 2000)
          .parallel()
          .forEach(id -> (id % 2 == 0 ? one : other).once(id, () -> {}));

      assertThat(otel.by("once.calls", "dedup.outcome")).containsEntry("ran", 2000L);
      assertThat(otel.by("cache.duration", METHOD)).isEqualTo(Map.of("in_memory", 4000L));
      assertThat(otel.by("cache.size", METHOD)).isEqualTo(Map.of("in_memory", 100L));
      assertThat(otel.by("cache.evictions", METHOD)).isEqualTo(Map.of("in_memory", 1900L));
      assertThat(
              registry
                  .get("kafka.dedup.once.calls")
                  .tags("dedup.outcome", "ran", "dedup.namespace", namespace)
                  .counter()
                  .count())
          .isEqualTo(2000);
    }
  }

  @Test
  void theIdsOfOneThatIsDroppedWithoutACloseAreNotKept() {
    settings.remove("namespace");
    try (Deduplicator kept = Deduplicator.create(settings)) {
      kept.markDone("a");
      Deduplicator.create(settings).markDone("b");

      await()
          .atMost(Duration.ofMinutes(1))
          .until(
              () -> {
                System.gc();
                return otel.by("cache.size", METHOD).get("in_memory") == 1;
              });
    }
  }

  @Test
  void anObjectOfAnotherTypeIsRefusedAtStart() {
    settings.put("opentelemetry", List.of());
    assertThatThrownBy(() -> Deduplicator.create(settings))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("opentelemetry");
  }

  private List<Object> attributes(String... names) throws JMException {
    var bean = new ObjectName("io.kafkadedup:type=Deduplicator,namespace=" + namespace);
    return SERVER.getAttributes(bean, names).asList().stream().map(a -> a.getValue()).toList();
  }

  /** Does with each swap what the test says. */
  public static final class ScriptedCache implements IdCache {
    private AtomicReference<Consumer<Swap>> behaviour;

    @Override
    @SuppressWarnings("unchecked")
    public void configure(Map<String, ?> configuration) {
      behaviour = (AtomicReference<Consumer<Swap>>) configuration.get("custom.behaviour");
    }

    @Override
    public void swap(List<Swap> swaps) {
      swaps.forEach(behaviour.get());
    }
  }
}
