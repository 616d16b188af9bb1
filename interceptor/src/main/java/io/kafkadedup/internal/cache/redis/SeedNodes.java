package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;

/** Servers of which any can say where the masters are. One that fails is asked last next time. */
final class SeedNodes {
  private final List<ServerAddress> addresses;

  SeedNodes(List<ServerAddress> addresses) {
    this.addresses = new ArrayList<>(addresses);
  }

  /** Has another server asked first next time. */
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
