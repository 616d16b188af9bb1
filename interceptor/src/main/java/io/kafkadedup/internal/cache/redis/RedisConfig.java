package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.KeyCodec;
import io.kafkadedup.internal.config.DedupSettings;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** The settings that concern Redis. Handles with equal ones share their connections. */
final class RedisConfig {
  /** A JVM's first connection also loads classes, and perhaps TLS. */
  private static final Duration MIN_BACKGROUND_TIMEOUT = Duration.ofSeconds(5);

  final RedisUri uri;
  final boolean cluster;
  final Duration timeout;

  /** Whether the link may write trial keys. One that only looks ids up does not. */
  final boolean writes;

  /**
   * Where the trial keys go. Users of any namespace share the link, so it does not count as equal.
   */
  final String keyPrefix;

  /** The login that {@code redis.uri} holds. */
  final RedisCredentials uriCredentials;

  /** Null if the Sentinels have no login of their own. */
  final @Nullable RedisCredentials sentinelCredentials;

  final @Nullable SecretFile passwordFile;
  final @Nullable SecretFile caFile;
  private final List<@Nullable Object> identity;

  RedisConfig(DedupSettings settings) {
    this(settings, true);
  }

  RedisConfig(DedupSettings settings, boolean writes) {
    this.writes = writes;
    String setting = settings.fullName("redis.uri");
    uri = RedisUri.parse(setting, settings.redis().uri);
    cluster = settings.redis().cluster;
    timeout = settings.redis().timeout;
    keyPrefix = new KeyCodec(String.valueOf(settings.namespace())).prefix();
    uriCredentials = new RedisCredentials(uri.user, uri.password, setting);
    sentinelCredentials = sentinelCredentials(settings);
    passwordFile = file(settings.fullName("redis.password.file"), settings.redis().passwordFile);
    caFile = file(settings.fullName("redis.ca.file"), settings.redis().caFile);
    identity =
        Arrays.asList(
            settings.redis().uri,
            cluster,
            timeout,
            writes,
            settings.redis().passwordFile,
            settings.redis().caFile,
            settings.redis().sentinelUsername,
            settings.redis().sentinelPassword);
    String flag = settings.fullName("redis.cluster");
    if (cluster && (uri.masterName != null || uri.database != 0)) {
      throw new ConfigException(
          flag, true, "a Cluster has no Sentinels and only database 0: see " + setting);
    } else if (!cluster && uri.masterName == null && uri.hosts.size() > 1) {
      throw RedisUri.invalid(setting, "several hosts need redis-sentinel:// or " + flag + "=true");
    } else if (sentinelCredentials != null && uri.masterName == null) {
      throw RedisUri.invalid(setting, sentinelCredentials.source + " needs redis-sentinel://");
    } else if (caFile != null && !uri.tls) {
      throw RedisUri.invalid(setting, caFile + " is for TLS: use rediss:// or rediss-sentinel://");
    } else if (passwordFile != null && uri.password != null && !uri.hasOneWordUserInfo) {
      throw RedisUri.invalid(
          setting, "it has a password, and so has " + passwordFile + "; keep one");
    }
  }

  /** The login for a server that holds data, as it is at this moment. */
  RedisCredentials credentials() {
    if (passwordFile == null) {
      return uriCredentials;
    }
    String user = uri.hasOneWordUserInfo ? uri.password : uri.user;
    return new RedisCredentials(user, passwordFile.password(), passwordFile.toString());
  }

  /** Throws a {@link ConfigException} if a file is of no use. */
  void checkFiles() {
    try {
      credentials();
      if (caFile != null) {
        caFile.certificates();
      }
    } catch (CacheFailure e) {
      throw new ConfigException(e.getMessage() + ".");
    }
  }

  /** The time for one step of work that no poll waits for. */
  Duration backgroundTimeout() {
    return timeout.compareTo(MIN_BACKGROUND_TIMEOUT) > 0 ? timeout : MIN_BACKGROUND_TIMEOUT;
  }

  /** For a failure that belongs to no one connection. */
  RedisErrors errors() {
    return new RedisErrors(uri.hosts.get(0), uriCredentials);
  }

  private static @Nullable SecretFile file(String setting, @Nullable String path) {
    return path == null ? null : new SecretFile(setting, path);
  }

  private static @Nullable RedisCredentials sentinelCredentials(DedupSettings settings) {
    String setting = settings.fullName("redis.sentinel.password");
    String password = settings.redis().sentinelPassword;
    if (password == null && settings.redis().sentinelUsername != null) {
      throw new ConfigException("Missing setting " + setting + ": the Sentinels' user needs one.");
    }
    return password == null
        ? null
        : new RedisCredentials(settings.redis().sentinelUsername, password, setting);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RedisConfig && identity.equals(((RedisConfig) other).identity);
  }

  @Override
  public int hashCode() {
    return identity.hashCode();
  }
}
