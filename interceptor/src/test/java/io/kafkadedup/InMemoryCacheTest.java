package io.kafkadedup;

import java.util.Map;

class InMemoryCacheTest extends ConsumerFixture
    implements DeduplicationContract, TombstoneContract, WindowContract, LocalCacheContract {
  @Override
  Map<String, Object> cache() {
    return Map.of("dedup.cache.method", "in_memory");
  }
}
