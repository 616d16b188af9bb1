package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.cache.CacheFailure;
import io.kafkadedup.internal.cache.TimedCache;
import io.kafkadedup.spi.Swap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One user's handle on a shared {@link Link}. */
final class RedisCache implements TimedCache {
  /** Redis serves nobody else while a script runs. */
  private static final int MOST_KEYS_PER_CALL = 256;

  private static final int MOST_ROUNDS = 5;

  private final Link link;
  private @Nullable Deadline work;
  private boolean closed;

  private RedisCache(Link link) {
    this.link = link;
  }

  static TimedCache open(Target target) {
    return new RedisCache(Link.acquire(target));
  }

  @Override
  public void startWork() {
    work = new Deadline(link.target.timeout);
  }

  @Override
  public void swap(List<Swap> swaps) {
    if (closed) {
      throw new CacheFailure("closed", "The connection to Redis has been closed", null);
    } else if (Thread.currentThread().isInterrupted()) {
      throw Failures.interrupted();
    }
    Deadline deadline = work == null ? new Deadline(link.target.timeout) : work;
    Masters masters = link.state.await(deadline);
    try {
      run(firstRound(swaps, masters), deadline);
    } catch (CacheFailure e) {
      if (Failures.is(Failures.TIMEOUT, e)) {
        link.state.down(e);
      } else if (Failures.is(Failures.CLUSTER, e) || Failures.is(Failures.CONNECTION, e)) {
        link.state.doubt();
      }
      throw e;
    }
  }

  private Round firstRound(List<Swap> swaps, Masters masters) {
    // A script's keys must share a slot, and ours are spread over all of them.
    int step = link.target.cluster ? 1 : MOST_KEYS_PER_CALL;
    Round round = new Round(link);
    for (int from = 0; from < swaps.size(); from += step) {
      List<Swap> part = swaps.subList(from, Math.min(swaps.size(), from + step));
      round.add(part, masters.of(part.get(0).key()));
    }
    return round;
  }

  private static void run(Round first, Deadline deadline) {
    Round round = first;
    for (int count = 0; !round.isEmpty(); count++) {
      if (count == MOST_ROUNDS) {
        throw new CacheFailure(Failures.CLUSTER, "Redis Cluster keeps redirecting a key", null);
      }
      round = round.run(deadline);
    }
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      link.release();
    }
  }
}
