package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.SharedRegistry;
import io.kafkadedup.internal.SharedRegistry.SharedReference;
import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.internal.config.DedupSettings;
import org.apache.kafka.common.config.ConfigException;

/**
 * The Redis connections of this JVM. Users with equal Redis settings share them, and all
 * connections share one set of Lettuce's threads. This class loads without Lettuce, which is an
 * optional dependency.
 */
public final class RedisConnectionRegistry {
  private final SharedRegistry<RedisConfig, RedisConnectionManager> managers =
      new SharedRegistry<>();
  private final SharedRegistry<String, LettuceResources> lettuce = new SharedRegistry<>();

  /** Throws a {@link ConfigException} if the Redis settings are bad. It does not connect. */
  public static void check(DedupSettings settings) {
    new RedisConfig(settings).checkFiles();
  }

  /**
   * Opens the Redis cache. The first user of a server waits a few seconds at most for the
   * connection, so that a healthy start checks its first batch. Redis need not be up.
   */
  public ByteCache openCache(DedupSettings settings) {
    RedisConfig config = new RedisConfig(settings);
    try {
      return acquire(config);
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

  /** For the commands. A read-only keyspace writes nothing, not even keys to detect sharding. */
  public RedisKeyAdmin openKeyAdmin(DedupSettings settings, boolean readOnly) {
    return new RedisKeyAdmin(acquire(new RedisConfig(settings, !readOnly)));
  }

  private RedisCache acquire(RedisConfig config) {
    SharedReference<RedisConnectionManager> reference =
        managers.acquire(
            config,
            () -> {
              config.checkFiles();
              return new RedisConnectionManager(config, lettuce.acquire("", LettuceResources::new));
            });
    reference.get().awaitFirstAttempt();
    return new RedisCache(reference);
  }
}
