package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.config.Settings;
import java.time.Duration;
import java.util.Objects;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** The settings that concern Redis. Handles with equal ones share their connections. */
final class Target {
  /** A JVM's first connection also loads classes, and perhaps TLS. */
  private static final Duration LEAST_PATIENCE = Duration.ofSeconds(5);

  final RedisUri uri;
  final boolean cluster;
  final Duration timeout;
  private final String text;

  Target(Settings settings) {
    String setting = settings.spell("redis.uri");
    text = settings.redisUri();
    uri = RedisUri.parse(setting, text);
    cluster = settings.redisCluster();
    timeout = settings.redisTimeout();
    String flag = settings.spell("redis.cluster");
    if (cluster && (uri.masterName != null || uri.database != 0)) {
      throw new ConfigException(
          flag, true, "a Cluster has no Sentinels and only database 0: see " + setting);
    } else if (!cluster && uri.masterName == null && uri.hosts.size() > 1) {
      throw RedisUri.invalid(setting, "several hosts need redis-sentinel:// or " + flag + "=true");
    }
  }

  /** The time for one step of work that no poll waits for. */
  Duration patience() {
    return timeout.compareTo(LEAST_PATIENCE) > 0 ? timeout : LEAST_PATIENCE;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Target
        && text.equals(((Target) other).text)
        && cluster == ((Target) other).cluster
        && timeout.equals(((Target) other).timeout);
  }

  @Override
  public int hashCode() {
    return Objects.hash(text, cluster, timeout);
  }
}
