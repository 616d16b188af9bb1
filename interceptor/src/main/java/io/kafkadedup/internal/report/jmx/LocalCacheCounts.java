package io.kafkadedup.internal.report.jmx;

import io.kafkadedup.internal.report.CacheSizeSum;
import java.util.concurrent.atomic.LongAdder;

/** The state of one namespace's cache in this JVM. */
final class LocalCacheCounts implements LocalCacheCountsMBean {
  final CacheSizeSum caches = new CacheSizeSum();
  final LongAdder evictions = new LongAdder();

  @Override
  public long getSize() {
    return caches.size();
  }

  @Override
  public long getEvictions() {
    return evictions.sum();
  }
}
