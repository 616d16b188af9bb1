package io.kafkadedup.internal.report;

import io.kafkadedup.internal.cache.LocalCache;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * The local caches that are reported under one name: a namespace's one, added by each of its
 * consumers, or all the private ones.
 */
public final class CachesInUse {
  private final List<LocalCache> uses = new CopyOnWriteArrayList<>();

  public void add(LocalCache cache) {
    uses.add(cache);
  }

  public void remove(LocalCache cache) {
    uses.remove(cache);
  }

  public boolean isEmpty() {
    return uses.isEmpty();
  }

  public long size() {
    return uses.stream().distinct().mapToLong(LocalCache::size).sum();
  }
}
