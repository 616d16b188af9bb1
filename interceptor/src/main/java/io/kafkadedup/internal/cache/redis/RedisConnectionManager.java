package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.redis.RequestRouter.SendAttempt;
import io.kafkadedup.spi.Swap;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The way to one Redis, shared by all handles with an equal {@link RedisConfig}. */
final class RedisConnectionManager {
  private static final Duration FIRST_CONNECT_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(2);
  private static final Map<RedisConfig, RedisConnectionManager> OPEN = new HashMap<>();

  final RedisConfig config;
  final ConnectionState state;
  final NodeConnectionPool connections;
  private final RequestRouter router;
  private final Thread thread;

  /** Guarded by {@link #OPEN}. */
  private int users;

  private RedisConnectionManager(RedisConfig config) {
    this.config = config;
    config.checkFiles();
    LettuceResources.acquire();
    state = new ConnectionState(config);
    connections = new NodeConnectionPool(config);
    router = new RequestRouter(state, connections);
    ConnectionMonitor monitor = new ConnectionMonitor(config, state, connections, router);
    thread =
        LettuceResources.threads("redis-link")
            .newThread(
                () -> {
                  monitor.run();
                  LettuceResources.release();
                });
    thread.start();
  }

  /** Waits for the first attempt to connect, so that a healthy start checks its first batch. */
  static RedisConnectionManager acquire(RedisConfig config) {
    RedisConnectionManager manager;
    synchronized (OPEN) {
      manager = OPEN.computeIfAbsent(config, RedisConnectionManager::new);
      manager.users++;
    }
    try {
      manager.state.awaitAttempt(new Deadline(FIRST_CONNECT_TIMEOUT));
    } catch (CacheFailure interrupted) {
      // The interrupt stays set, and the link goes on connecting.
    }
    return manager;
  }

  /**
   * Sends requests and answers them. If a connection turns out to be of no use, it sends them all
   * once more, on new connections and within the same deadline.
   */
  List<InFlightCommand> send(
      Function<SlotMap, List<? extends RedisRequest>> requests, Deadline deadline) {
    for (boolean resent = false; ; resent = true) {
      SlotMap slotMap = state.await(deadline);
      try {
        return router.send(
            requests.apply(slotMap),
            slotMap,
            deadline,
            resent ? SendAttempt.SECOND : SendAttempt.FIRST);
      } catch (CacheFailure e) {
        if (RedisErrors.isRetriableOnNewConnection(e)) {
          // What has cut one connection has usually cut its neighbours too.
          slotMap.masters.forEach(NodeConnection::close);
          state.requestRefresh();
          if (!resent) {
            continue;
          }
        } else if (RedisErrors.is(RedisErrors.TIMEOUT, e)) {
          state.markDown(e);
        } else if (RedisErrors.is(RedisErrors.CLUSTER, e)) {
          state.requestRefresh();
        }
        throw e;
      }
    }
  }

  void swap(List<? extends Swap> swaps, Deadline deadline) {
    send(slotMap -> SwapScript.split(swaps, slotMap.sharding.keysPerCall()), deadline);
  }

  /** Once for each {@link #acquire}. */
  void release() {
    synchronized (OPEN) {
      if (--users > 0) {
        return;
      }
      OPEN.remove(config);
    }
    thread.interrupt();
    try {
      thread.join(SHUTDOWN_TIMEOUT.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
