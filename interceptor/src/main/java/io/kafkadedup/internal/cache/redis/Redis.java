package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.cache.TimedCache;
import io.kafkadedup.internal.config.DedupSettings;
import org.apache.kafka.common.config.ConfigException;

/** Opens the Redis cache. It names no class of Lettuce, which may be absent. */
public final class Redis {
  private Redis() {}

  /**
   * Returns a handle for one thread at a time. The JVM's first handle on a server waits a few
   * seconds at most for the connection, and is returned without one too.
   */
  public static TimedCache open(DedupSettings settings) {
    RedisConfig config = new RedisConfig(settings);
    try {
      return RedisCache.open(config);
    } catch (LinkageError e) {
      throw new ConfigException(
          settings.fullName("cache.method"),
          "redis",
          "add the Maven dependency io.lettuce:lettuce-core, 6.2 or later with its own Netty,"
              + " or use the jar that ends in -all ("
              + e
              + ")");
    }
  }

  /** Throws a {@link ConfigException} if the Redis settings are bad, without connecting. */
  public static void check(DedupSettings settings) {
    new RedisConfig(settings).checkFiles();
  }
}
