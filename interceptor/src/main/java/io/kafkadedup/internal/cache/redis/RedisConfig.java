package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.KeyCodec;
import io.kafkadedup.internal.config.DedupSettings;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** The validated connection settings of Redis. Users with equal ones share their connections. */
final class RedisConfig {
  /** A JVM's first connection also loads classes, and perhaps TLS. */
  private static final Duration MIN_BACKGROUND_TIMEOUT = Duration.ofSeconds(5);

  final RedisUri uri;
  final boolean cluster;
  final Duration timeout;

  /** Whether probe keys may be written to detect sharding. {@code lookup} writes nothing. */
  final boolean writes;

  /**
   * The prefix of probe keys. It is not part of {@link #equals}: all namespaces share connections.
   */
  final String keyPrefix;

  /** The credentials in {@code redis.uri}. */
  final RedisCredentials uriCredentials;

  /** Null unless {@code redis.sentinel.password} is set. */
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

  /** The current credentials for a data server. It reads the password file, if there is one. */
  RedisCredentials credentials() {
    if (passwordFile == null) {
      return uriCredentials;
    }
    String user = uri.hasOneWordUserInfo ? uri.password : uri.user;
    return new RedisCredentials(user, passwordFile.password(), passwordFile.toString());
  }

  /** Throws a {@link ConfigException} if the password file or the CA file is unusable. */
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

  /** The time-out for work that no poll waits for, such as connecting. */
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
