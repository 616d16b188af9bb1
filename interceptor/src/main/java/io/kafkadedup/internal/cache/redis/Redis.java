package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.cache.TimedCache;
import io.kafkadedup.internal.config.Settings;
import org.apache.kafka.common.config.ConfigException;

/** Opens the Redis cache. It names no class of Lettuce, which may be absent. */
public final class Redis {
  private Redis() {}

  /** Returns a handle for one thread at a time. */
  @SuppressWarnings("DoNotCallSuggester")
  public static TimedCache open(Settings settings) {
    throw new ConfigException(settings.spell("cache.method"), "redis", "not supported yet");
  }
}
