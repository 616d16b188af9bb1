package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.cache.CacheFailure;
import io.lettuce.core.RedisClient;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** The way to one Redis, shared by all handles with an equal {@link Target}. */
final class Link {
  private static final Duration LONGEST_START = Duration.ofSeconds(10);
  private static final Duration LONGEST_END = Duration.ofSeconds(2);
  private static final Map<Target, Link> OPEN = new HashMap<>();

  final Target target;
  final LinkState state;
  final Nodes nodes;
  private final Thread thread;

  /** Guarded by {@link #OPEN}. */
  private int users;

  private Link(Target target) {
    this.target = target;
    RedisClient client = SharedClient.acquire();
    state = new LinkState(target);
    nodes = new Nodes(client, target);
    Keeper keeper = new Keeper(target, state, nodes, new Nodes(client, target));
    thread =
        SharedClient.threads("redis-link")
            .newThread(
                () -> {
                  keeper.run();
                  SharedClient.release();
                });
    thread.start();
  }

  /** Waits for the first attempt to connect, so that a healthy start checks its first batch. */
  static Link acquire(Target target) {
    Link link;
    synchronized (OPEN) {
      link = OPEN.computeIfAbsent(target, Link::new);
      link.users++;
    }
    try {
      link.state.awaitAttempt(new Deadline(LONGEST_START));
    } catch (CacheFailure interrupted) {
      // The interrupt stays set, and the link goes on connecting.
    }
    return link;
  }

  /** Once for each {@link #acquire}. */
  void release() {
    synchronized (OPEN) {
      if (--users > 0) {
        return;
      }
      OPEN.remove(target);
    }
    thread.interrupt();
    try {
      thread.join(LONGEST_END.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
