package io.kafkadedup;

import java.util.Map;

class InMemoryCacheTest extends LocalCacheContract {
  @Override
  Map<String, Object> cache() {
    return Map.of("dedup.cache.method", "in_memory");
  }
}
