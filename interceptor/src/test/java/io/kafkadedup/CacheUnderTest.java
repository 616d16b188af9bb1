package io.kafkadedup;

import io.kafkadedup.internal.wiring.DedupRuntime;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/**
 * What a contract needs from the test class of a cache. A contract is an interface of tests that
 * several caches must pass, and each cache's class lists those that it implements:
 *
 * <ul>
 *   <li>{@link DeduplicationContract}, {@link TombstoneContract} and {@link WindowContract}: all.
 *   <li>{@link LocalCacheContract}: {@code in_memory} and {@code compact}.
 *   <li>{@link SharedCacheContract}: Redis, the journal and a custom cache.
 * </ul>
 *
 * {@link ConsumerFixture} implements these methods.
 */
interface CacheUnderTest {
  /** A new consumer of the test's group. Each setting is {@code NAME=VALUE}. */
  TestConsumer consumer(String... settings);

  TestConsumer consumer(Map<String, Object> settings);

  /** The same in a JVM of its own, once it has joined its group. */
  TestConsumer process(String... settings);

  /** The whole configuration that {@link #consumer(String...)} would use. */
  Map<String, Object> settings(String... settings);

  /** Moves the clock on, for the consumers and for the cache. */
  void letPass(Duration time);

  String group();

  AtomicLong clock();

  DedupRuntime runtime();
}
