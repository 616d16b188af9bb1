package io.kafkadedup.internal.report.jmx;

import io.kafkadedup.internal.report.CachesInUse;
import java.util.concurrent.atomic.LongAdder;

/** The state of one namespace's cache in this JVM. */
final class LocalCacheCounts implements LocalCacheCountsMBean {
  final CachesInUse caches = new CachesInUse();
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
