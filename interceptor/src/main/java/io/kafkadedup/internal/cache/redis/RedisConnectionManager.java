package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.SharedRegistry.SharedReference;
import io.kafkadedup.internal.cache.redis.RequestRouter.SendAttempt;
import io.kafkadedup.spi.Swap;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;

/**
 * The connections to one Redis deployment, and the thread that maintains them. All users with an
 * equal {@link RedisConfig} share it. Thread-safe.
 */
final class RedisConnectionManager {
  private static final Duration FIRST_CONNECT_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(2);

  final RedisConfig config;
  final ConnectionState state;
  final NodeConnectionPool connections;
  private final RequestRouter router;
  private final Thread thread;

  /** Starts to connect. The manager releases {@code lettuce} when it has shut down. */
  RedisConnectionManager(RedisConfig config, SharedReference<LettuceResources> lettuce) {
    this.config = config;

    state = new ConnectionState(config);
    connections = new NodeConnectionPool(config, lettuce.get());
    router = new RequestRouter(state, connections);
    NodeConnectionPool sentinelConnections = new NodeConnectionPool(config, lettuce.get());
    ConnectionMonitor monitor =
        new ConnectionMonitor(config, state, connections, sentinelConnections, router);
    thread =
        LettuceResources.threads("redis-link")
            .newThread(
                () -> {
                  monitor.run();
                  if (lettuce.release()) {
                    lettuce.get().shutDown();
                  }
                });
    thread.start();
  }

  /** Waits until the first attempt to connect has succeeded or failed. */
  void awaitFirstAttempt() {
    try {
      state.awaitAttempt(new Deadline(FIRST_CONNECT_TIMEOUT));
    } catch (CacheFailure interrupted) {
      // The thread's interrupt flag stays set, and the monitor goes on connecting.
    }
  }

  /**
   * Sends requests and completes them with the replies. If a connection turns out to be broken, it
   * sends them all once more, on new connections and within the same deadline.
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
          // Whatever broke one connection, such as a firewall, has usually broken the others too.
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

  /** Stops the monitor's thread, which closes the connections. */
  void shutDown() {
    thread.interrupt();
    try {
      thread.join(SHUTDOWN_TIMEOUT.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
