package io.kafkadedup.internal.config;

import org.jspecify.annotations.Nullable;

/** Which cache holds the ids, how large it may grow, and whether it is cleared periodically. */
public final class CacheSettings {
  /**
   * The memory that all local caches without a {@code cache.max.ids} share: a tenth of the heap.
   */
  public static final long SHARED_BUDGET_BYTES = Runtime.getRuntime().maxMemory() / 10;

  private static final long DEFAULT_MAX_IDS = 1_000_000;

  private final CacheMethod method;
  private final String name;
  private final @Nullable Long maxIds;
  private final long clearIntervalMs;

  CacheSettings(ParsedConfig parsed) {
    String text = (String) parsed.get(DedupConfigDef.CACHE_METHOD);
    method = CacheMethod.parse(text);
    name = method == CacheMethod.CUSTOM ? text : method.settingValue();
    maxIds = (Long) parsed.optional(DedupConfigDef.MAX_IDS);
    boolean clears = (Boolean) parsed.get(DedupConfigDef.CLEAR);
    clearIntervalMs = clears ? (Long) parsed.get(DedupConfigDef.CLEAR_MS) : 0;
  }

  public CacheMethod method() {
    return method;
  }

  /** For logs and metrics: a built-in cache's name in lower case, or the user's class name. */
  public String name() {
    return name;
  }

  /** The capacity of a local cache that needs {@code bytesPerId} of memory for each id. */
  public long maxIds(int bytesPerId) {
    return maxIds != null ? maxIds : Math.min(DEFAULT_MAX_IDS, SHARED_BUDGET_BYTES / bytesPerId);
  }

  /** Whether {@code cache.max.ids} is unset, so that the cache counts against the shared budget. */
  public boolean hasDefaultSize() {
    return maxIds == null;
  }

  /** {@code clear.cache.ms}, or 0 if {@code enable.cache.clear} is off. */
  public long clearIntervalMs() {
    return clearIntervalMs;
  }
}
