package io.kafkadedup.internal.cache.redis;

import org.jspecify.annotations.Nullable;

/** A user and a password, either of which may be absent. */
final class RedisCredentials {
  final @Nullable String user;
  final @Nullable String password;

  /** The setting that gave them, for messages. */
  final String source;

  RedisCredentials(@Nullable String user, @Nullable String password, String source) {
    this.user = user;
    this.password = password;
    this.source = source;
  }

  /** Null if there are no credentials. A user without a password sends an empty one. */
  char @Nullable [] passwordToSend() {
    if (password == null) {
      return user == null ? null : new char[0];
    }
    return password.toCharArray();
  }

  /** The master's credentials, for a Sentinel that asks for some and has none configured. */
  RedisCredentials forSentinel() {
    return new RedisCredentials(
        user, password, source + " (used because redis.sentinel.password is not set)");
  }
}
