package io.kafkadedup.internal.config;

import java.time.Duration;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;

/** The {@code redis.*} settings. The URI and the password must stay out of logs and exceptions. */
public final class RedisSettings {
  /** Empty if it is unset. It may contain a password. */
  public final String uri;

  public final boolean cluster;
  public final Duration timeout;
  public final @Nullable String passwordFile;
  public final @Nullable String caFile;
  public final @Nullable String sentinelUsername;

  /** Null if it is unset or empty. */
  public final @Nullable String sentinelPassword;

  RedisSettings(ParsedConfig parsed) {
    uri = secret(parsed, DedupConfigDef.REDIS_URI).trim();
    cluster = (Boolean) parsed.get(DedupConfigDef.REDIS_CLUSTER);
    timeout = parsed.duration(DedupConfigDef.REDIS_TIMEOUT);
    passwordFile = (String) parsed.optional(DedupConfigDef.REDIS_PASSWORD_FILE);
    caFile = (String) parsed.optional(DedupConfigDef.REDIS_CA_FILE);
    sentinelUsername = (String) parsed.optional(DedupConfigDef.SENTINEL_USERNAME);
    String password = secret(parsed, DedupConfigDef.SENTINEL_PASSWORD);
    sentinelPassword = password.isEmpty() ? null : password;
  }

  private static String secret(ParsedConfig parsed, String name) {
    Password password = (Password) parsed.optional(name);
    return password == null ? "" : password.value();
  }
}
