package io.kafkadedup.internal.cache.redis;

import org.jspecify.annotations.Nullable;

/** A host, not resolved, and a port. */
final class ServerAddress {
  final String host;
  final int port;

  ServerAddress(String host, int port) {
    this.host = host;
    this.port = port;
  }

  /** An address that this server has announced, as in a redirect. An empty host means its own. */
  ServerAddress announced(@Nullable String otherHost, int otherPort) {
    return new ServerAddress(
        otherHost == null || otherHost.isEmpty() ? host : otherHost, otherPort);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ServerAddress
        && port == ((ServerAddress) other).port
        && host.equals(((ServerAddress) other).host);
  }

  @Override
  public int hashCode() {
    return host.hashCode() * 31 + port;
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
