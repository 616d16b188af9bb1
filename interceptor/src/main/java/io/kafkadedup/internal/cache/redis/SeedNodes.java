package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;

/**
 * The Sentinels or Cluster nodes that can be asked for the topology. One that fails goes to the
 * back.
 */
final class SeedNodes {
  private final List<ServerAddress> addresses;

  SeedNodes(List<ServerAddress> addresses) {
    this.addresses = new ArrayList<>(addresses);
  }

  /** Moves the first server to the back. */
  void rotate() {
    Collections.rotate(addresses, -1);
  }

  /** Returns the first answer, or throws the last failure. */
  <T> T ask(Function<ServerAddress, T> question) {
    for (int left = addresses.size() - 1; ; left--) {
      try {
        return question.apply(addresses.get(0));
      } catch (CacheFailure e) {
        rotate();
        if (left == 0 || Thread.currentThread().isInterrupted()) {
          throw e;
        }
      }
    }
  }
}
