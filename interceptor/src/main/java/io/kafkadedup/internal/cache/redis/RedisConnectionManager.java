package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.cache.CacheFailure;
import io.kafkadedup.internal.cache.redis.RequestRouter.SendAttempt;
import io.kafkadedup.spi.Swap;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The way to one Redis, shared by all handles with an equal {@link RedisConfig}. */
final class RedisConnectionManager {
  private static final Duration LONGEST_START = Duration.ofSeconds(10);
  private static final Duration LONGEST_END = Duration.ofSeconds(2);
  private static final Map<RedisConfig, RedisConnectionManager> OPEN = new HashMap<>();

  final RedisConfig target;
  final ConnectionState state;
  final NodeConnectionPool nodes;
  private final RequestRouter router;
  private final Thread thread;

  /** Guarded by {@link #OPEN}. */
  private int users;

  private RedisConnectionManager(RedisConfig target) {
    this.target = target;
    target.checkFiles();
    LettuceResources.acquire();
    state = new ConnectionState(target);
    nodes = new NodeConnectionPool(target);
    router = new RequestRouter(state, nodes);
    ConnectionMonitor keeper = new ConnectionMonitor(target, state, nodes, router);
    thread =
        LettuceResources.threads("redis-link")
            .newThread(
                () -> {
                  keeper.run();
                  LettuceResources.release();
                });
    thread.start();
  }

  /** Waits for the first attempt to connect, so that a healthy start checks its first batch. */
  static RedisConnectionManager acquire(RedisConfig target) {
    RedisConnectionManager link;
    synchronized (OPEN) {
      link = OPEN.computeIfAbsent(target, RedisConnectionManager::new);
      link.users++;
    }
    try {
      link.state.awaitAttempt(new Deadline(LONGEST_START));
    } catch (CacheFailure interrupted) {
      // The interrupt stays set, and the link goes on connecting.
    }
    return link;
  }

  /**
   * Sends requests and answers them. If a connection turns out to be of no use, it sends them all
   * once more, on new connections and within the same deadline.
   */
  List<InFlightCommand> send(
      Function<SlotMap, List<? extends RedisRequest>> requests, Deadline deadline) {
    for (boolean resent = false; ; resent = true) {
      SlotMap masters = state.await(deadline);
      try {
        return router.send(
            requests.apply(masters),
            masters,
            deadline,
            resent ? SendAttempt.SECOND : SendAttempt.FIRST);
      } catch (CacheFailure e) {
        if (RedisErrors.mayEndWithConnection(e)) {
          // What has cut one connection has usually cut its neighbours too.
          masters.all.forEach(NodeConnection::close);
          state.doubt();
          if (!resent) {
            continue;
          }
        } else if (RedisErrors.is(RedisErrors.TIMEOUT, e)) {
          state.down(e);
        } else if (RedisErrors.is(RedisErrors.CLUSTER, e)) {
          state.doubt();
        }
        throw e;
      }
    }
  }

  void swap(List<? extends Swap> swaps, Deadline deadline) {
    send(masters -> SwapScript.split(swaps, masters.sharding.keysPerCall()), deadline);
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
