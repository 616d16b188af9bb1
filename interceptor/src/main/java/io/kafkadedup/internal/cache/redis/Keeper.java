package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.cache.CacheFailure;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/** The work of a link's own thread: to connect, and to find out when Redis is back or has moved. */
final class Keeper {
  private static final long SHORTEST_PAUSE_MILLIS = 20;
  private static final long LONGEST_PAUSE_MILLIS = 500;

  private final EvictionWarning evictionWarning = new EvictionWarning();
  private final Target target;
  private final LinkState state;
  private final Nodes nodes;
  private final Nodes sentinels;
  private final Topology topology;

  Keeper(Target target, LinkState state, Nodes nodes, Nodes sentinels) {
    this.target = target;
    this.state = state;
    this.nodes = nodes;
    this.sentinels = sentinels;
    topology = Topology.of(target, nodes, sentinels);
  }

  /** Runs until the thread is interrupted, and then closes the connections. */
  void run() {
    try {
      long pause = SHORTEST_PAUSE_MILLIS;
      while (true) {
        pause = attempt() ? SHORTEST_PAUSE_MILLIS : Math.min(2 * pause, LONGEST_PAUSE_MILLIS);
        Thread.sleep(ThreadLocalRandom.current().nextLong(pause / 2, pause));
        state.awaitDoubt(topology.period());
      }
    } catch (InterruptedException closed) {
      nodes.closeAll();
      sentinels.closeAll();
    }
  }

  private boolean attempt() {
    try {
      Masters found = topology.find();
      if (!state.isUpWith(found)) {
        found.all.forEach(this::admit);
        state.up(found);
        nodes.closeAllBut(found.all);
      }
      return true;
    } catch (CacheFailure e) {
      state.notFound(e);
    } catch (RuntimeException | Error e) {
      // Such as a clash with the application's own Netty. If this thread ended, nothing would heal.
      state.notFound(new Failures(target.uri.hosts.get(0), target.uri).unexpected(e));
    }
    return false;
  }

  private void admit(Node node) {
    node.awaitConnection(new Deadline(target.patience()));
    // A server that answers, but too slowly for a poll, is not back.
    Duration allowance = state.isDown() ? target.timeout : target.patience();
    node.probe(ScriptCall::withoutKeys, new Deadline(allowance));
    evictionWarning.check(node, new Deadline(allowance));
  }
}
