package io.kafkadedup.internal.cache.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.CacheFailure;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Where a link's callers and its own thread meet. The link is up (it has masters), down (it has an
 * outage, and callers fail at once), or neither: then it is connecting, and callers wait.
 */
final class ConnectionState {
  private final RedisErrors errors;

  @GuardedBy("this")
  private @Nullable SlotMap slotMap;

  @GuardedBy("this")
  private @Nullable CacheFailure outage;

  @GuardedBy("this")
  private boolean refreshRequested;

  @GuardedBy("this")
  private boolean moved;

  ConnectionState(RedisConfig config) {
    errors = config.errors();
  }

  /** Returns the masters, or throws the reason why there are none. */
  synchronized SlotMap await(Deadline deadline) {
    dropIfClosed();
    awaitAttempt(deadline);
    if (slotMap != null) {
      return slotMap;
    } else if (outage == null) {
      outage = errors.timeout(deadline);
    }
    throw new CacheFailure(CacheFailure.kindOf(outage), String.valueOf(outage.getMessage()), null);
  }

  /** Waits while the link is connecting. */
  synchronized void awaitAttempt(Deadline deadline) {
    try {
      while (slotMap == null && outage == null && deadline.remainingNanos() > 0) {
        NANOSECONDS.timedWait(this, deadline.remainingNanos());
      }
    } catch (InterruptedException e) {
      throw RedisErrors.interrupted();
    }
  }

  /** Waits until the masters have to be looked for, or the period is over. */
  synchronized void awaitRefreshRequest(Duration period) throws InterruptedException {
    Deadline deadline = new Deadline(period);
    while (isUp() && !refreshRequested && deadline.remainingNanos() > 0) {
      NANOSECONDS.timedWait(this, deadline.remainingNanos());
    }
    refreshRequested = false;
  }

  synchronized boolean isUp() {
    dropIfClosed();
    return slotMap != null;
  }

  synchronized boolean isUpWith(SlotMap found) {
    return found.sameAs(slotMap);
  }

  synchronized boolean isDown() {
    return outage != null;
  }

  synchronized void markUp(SlotMap found) {
    slotMap = found;
    outage = null;
    notifyAll();
  }

  synchronized void markDown(CacheFailure reason) {
    slotMap = null;
    outage = reason;
    notifyAll();
  }

  /** Has the masters looked for again, while calls go on. */
  synchronized void requestRefresh() {
    refreshRequested = true;
    notifyAll();
  }

  /** Notes that a server has named another as the owner of a slot, as only a Cluster does. */
  synchronized void onMoved() {
    moved = true;
    requestRefresh();
  }

  /** Whether that has happened since this was last asked. */
  synchronized boolean takeMoved() {
    boolean was = moved;
    moved = false;
    return was;
  }

  /** Servers close idle connections. That is no outage unless connecting again fails. */
  @GuardedBy("this")
  private void dropIfClosed() {
    if (slotMap != null && !slotMap.areUsable()) {
      slotMap = null;
      notifyAll();
    }
  }
}
