package io.kafkadedup.internal.wiring;

import io.kafkadedup.internal.cache.CaffeineTable;
import io.kafkadedup.internal.cache.IdCacheStore;
import io.kafkadedup.internal.cache.KeyCodec;
import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.cache.LocalStoreRegistry;
import io.kafkadedup.internal.cache.LocationCodec;
import io.kafkadedup.internal.cache.compact.CompactTable;
import io.kafkadedup.internal.cache.journal.JournalRegistry;
import io.kafkadedup.internal.cache.redis.Redis;
import io.kafkadedup.internal.config.CacheMethod;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.ClaimStore;
import io.kafkadedup.spi.IdCache;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Opens the store that {@code cache.method} names. */
public final class StoreFactory {
  private StoreFactory() {}

  /** The namespace is the one in the settings, or else a name that nobody else has. */
  public static ClaimStore open(DedupSettings settings, String namespace, LongSupplier clock) {
    switch (settings.cache().method()) {
      case IN_MEMORY:
        return LocalStoreRegistry.open(
            settings, CaffeineTable::new, CaffeineTable.BYTES_PER_ID, clock);
      case COMPACT:
        String setting = settings.fullName("cache.max.ids");
        return LocalStoreRegistry.open(
            settings,
            () -> new CompactTable(setting, clock.getAsLong()),
            CompactTable.BYTES_PER_ID,
            clock);
      case KAFKA:
        return JournalRegistry.open(settings, clock);
      default:
        IdCache cache =
            settings.cache().method() == CacheMethod.REDIS
                ? Redis.open(settings)
                : settings.newCustomCache();
        return new IdCacheStore(
            cache, new KeyCodec(namespace), new LocationCodec(settings.scope()), clock);
    }
  }

  /** The state of a store, if it is in this JVM. */
  public static @Nullable LocalCacheStats local(ClaimStore store) {
    if (store instanceof JournalRegistry.Handle) {
      return ((JournalRegistry.Handle) store).cache();
    }
    return store instanceof LocalStoreRegistry.Handle
        ? ((LocalStoreRegistry.Handle) store).cache()
        : null;
  }
}
