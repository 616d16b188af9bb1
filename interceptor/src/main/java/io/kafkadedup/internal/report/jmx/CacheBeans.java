package io.kafkadedup.internal.report.jmx;

import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.report.DedupListener;
import org.jspecify.annotations.Nullable;

/** Shows a consumer's cache calls on one MBean and, if the cache is local, its state on another. */
public final class CacheBeans implements DedupListener {
  private final DedupSettings settings;
  private final @Nullable LocalCacheStats cache;
  private @Nullable SharedBean<CacheCounts> calls;
  private @Nullable SharedBean<LocalCacheCounts> state;

  public CacheBeans(DedupSettings settings, @Nullable LocalCacheStats cache) {
    this.settings = settings;
    this.cache = cache;
  }

  @Override
  public void start() {
    calls = SharedBean.acquire(name("Cache", settings.group()), CacheCounts::new);
    if (cache != null) {
      state = SharedBean.acquire(name("LocalCache", null), LocalCacheCounts::new);
      state.counts.caches.add(cache);
    }
  }

  private BeanName name(String type, @Nullable String group) {
    return new BeanName(type)
        .with("namespace", settings.namespace())
        .with("group", group)
        .with("method", settings.cache().name());
  }

  @Override
  public void onCacheCall(long nanos, @Nullable Throwable failure) {
    if (calls != null) {
      calls.counts.add(nanos, failure != null);
    }
  }

  @Override
  public void onEvicted(long ids) {
    if (state != null) {
      state.counts.evictions.add(ids);
    }
  }

  @Override
  public void close() {
    if (calls != null) {
      calls.release();
      calls = null;
    }
    if (state != null && cache != null) {
      state.counts.caches.remove(cache);
      state.release();
      state = null;
    }
  }
}
