package io.kafkadedup.internal.cache.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.CacheFailure;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Whether Redis is reachable, as the polling threads and the {@link ConnectionMonitor} tell each
 * other. There are three states:
 *
 * <ul>
 *   <li>up: there is a slot map, and callers use it;
 *   <li>down: there is an outage, and callers fail at once with its cause;
 *   <li>connecting: there is neither, and callers wait until their deadline.
 * </ul>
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

  /** Returns the slot map, or throws the reason why there is none. */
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

  /** Waits while the state is connecting. */
  synchronized void awaitAttempt(Deadline deadline) {
    try {
      while (slotMap == null && outage == null && deadline.remainingNanos() > 0) {
        NANOSECONDS.timedWait(this, deadline.remainingNanos());
      }
    } catch (InterruptedException e) {
      throw RedisErrors.interrupted();
    }
  }

  /** Waits until the topology must be refreshed, or the period is over. */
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

  /** Asks the monitor to refresh the topology. Calls go on meanwhile. */
  synchronized void requestRefresh() {
    refreshRequested = true;
    notifyAll();
  }

  /** A server has answered {@code MOVED}, which shows that it is part of a Cluster. */
  synchronized void onMoved() {
    moved = true;
    requestRefresh();
  }

  /** Whether {@link #onMoved} has been called since the last call of this. */
  synchronized boolean takeMoved() {
    boolean was = moved;
    moved = false;
    return was;
  }

  /** Servers close idle connections. That is no outage unless connecting again fails. */
  @GuardedBy("this")
  private void dropIfClosed() {
    if (slotMap != null && !slotMap.allMastersUsable()) {
      slotMap = null;
      notifyAll();
    }
  }
}
