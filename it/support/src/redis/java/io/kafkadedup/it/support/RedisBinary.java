package io.kafkadedup.it.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;
import redis.embedded.core.ExecutableProvider;

/** A build of {@code redis-server}. */
public enum RedisBinary {
  /** Redis 6.2, out of the embedded-redis jar. */
  EMBEDDED,
  /** The one on the PATH, which only tests tagged {@code full} may ask for. */
  SYSTEM;

  private static @Nullable String unpacked;

  String command() {
    return this == SYSTEM ? "redis-server" : unpack();
  }

  private static synchronized String unpack() {
    if (unpacked == null) {
      try {
        unpacked = ExecutableProvider.newJarResourceProvider().get().getAbsolutePath();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return unpacked;
  }
}
