package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import java.util.ArrayList;
import java.util.List;

/**
 * Sends requests to the servers that hold their keys, and follows redirects, in few round trips.
 */
final class RequestRouter {
  private static final int MAX_ROUND_TRIPS = 5;

  /** Whether the requests have been sent before, and whether they may be sent again. */
  enum SendAttempt {
    /** A second attempt may follow, so half of the time is kept for it if a connection is dead. */
    FIRST,
    SECOND,
    ONLY
  }

  private final ConnectionState state;
  private final NodeConnectionPool connections;

  RequestRouter(ConnectionState state, NodeConnectionPool connections) {
    this.state = state;
    this.connections = connections;
  }

  /** Completes the requests once all have run, and returns the commands that ran them. */
  List<InFlightCommand> send(
      List<? extends RedisRequest> requests,
      SlotMap slotMap,
      Deadline deadline,
      SendAttempt which) {
    PipelinedRequest pipeline = new PipelinedRequest(state, connections);
    for (RedisRequest request : requests) {
      pipeline.add(request, slotMap.ownerOf(request.key()));
    }
    List<InFlightCommand> done = new ArrayList<>(requests.size());
    for (int count = 0; !pipeline.isEmpty(); count++) {
      if (count == MAX_ROUND_TRIPS) {
        throw new CacheFailure(RedisErrors.CLUSTER, "Redis Cluster keeps redirecting a key", null);
      }
      long sent = System.nanoTime();
      pipeline.send(deadline);
      if (which == SendAttempt.FIRST) {
        Deadline half = deadline.half();
        pipeline.lastCalls().forEach(last -> failIfDropped(last, sent, half, deadline));
      }
      pipeline = pipeline.collect(done, deadline);
    }
    done.forEach(call -> call.request.complete(call.command.join(), which == SendAttempt.SECOND));
    return done;
  }

  /**
   * A connection that a firewall has dropped in silence looks like a slow server. They differ in
   * that the slow server answers the old connection before it answers a new one.
   */
  private void failIfDropped(InFlightCommand call, long sent, Deadline half, Deadline deadline) {
    NodeConnection node = call.node;
    if (NodeConnection.endsWithin(call.command, half)
        || !node.isSilentSince(sent)
        || deadline.remainingNanos() <= 0) {
      return;
    }
    NodeConnection spare;
    try {
      spare = connections.newConnection(node.address);
    } catch (CacheFailure unreadableFile) {
      return;
    }
    try {
      if (spare.connectsBefore(call.command, deadline) && node.isSilentSince(sent)) {
        node.close();
        throw node.errors.of(
            RedisErrors.CONNECTION,
            "did not reply on an open connection; a firewall may have dropped it");
      }
    } finally {
      spare.close();
    }
  }
}
