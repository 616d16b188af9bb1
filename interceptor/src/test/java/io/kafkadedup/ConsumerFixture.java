package io.kafkadedup;

import io.kafkadedup.internal.wiring.DedupRuntime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;

/** Gives each test a runtime and a group of its own, and consumers on a clock that it moves. */
abstract class ConsumerFixture implements CacheUnderTest {
  final String group = UUID.randomUUID().toString();
  final AtomicLong clock = new AtomicLong(1_800_000_000_000L);
  final DedupRuntime runtime = TestConsumer.newRuntime();
  private final List<TestConsumer> consumers = new ArrayList<>();

  /** The settings that choose the cache. */
  Map<String, Object> cache() {
    return Map.of();
  }

  @Override
  public String group() {
    return group;
  }

  @Override
  public AtomicLong clock() {
    return clock;
  }

  @Override
  public DedupRuntime runtime() {
    return runtime;
  }

  @Override
  public void letPass(Duration time) {
    clock.addAndGet(time.toMillis());
  }

  @Override
  public Map<String, Object> settings(String... settings) {
    Map<String, Object> all = new HashMap<>(cache());
    all.put("group.id", group);
    all.put("dedup.unique.key", "header:id");
    for (String setting : settings) {
      String[] parts = setting.split("=", 2);
      all.put(parts[0], parts[1]);
    }
    return all;
  }

  @Override
  public TestConsumer consumer(String... settings) {
    return consumer(settings(settings));
  }

  @Override
  public TestConsumer consumer(Map<String, Object> settings) {
    TestConsumer consumer = new TestConsumer(runtime, settings, clock::get);
    consumers.add(consumer);
    return consumer;
  }

  @Override
  public TestConsumer process(String... settings) {
    TestConsumer consumer = new TestConsumer(settings(settings), clock::get);
    consumers.add(consumer);
    return consumer.rebalance();
  }

  @AfterEach
  void closeConsumers() {
    consumers.forEach(TestConsumer::close);
  }
}
