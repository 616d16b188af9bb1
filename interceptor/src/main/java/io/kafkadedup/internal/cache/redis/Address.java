package io.kafkadedup.internal.cache.redis;

import org.jspecify.annotations.Nullable;

/** A host, not resolved, and a port. */
final class Address {
  final String host;
  final int port;

  Address(String host, int port) {
    this.host = host;
    this.port = port;
  }

  /** An address that this server announces, in which no host stands for its own. */
  Address announced(@Nullable String otherHost, int otherPort) {
    return new Address(otherHost == null || otherHost.isEmpty() ? host : otherHost, otherPort);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Address
        && port == ((Address) other).port
        && host.equals(((Address) other).host);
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
