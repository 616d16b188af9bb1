package io.kafkadedup.internal.cache.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.kafkadedup.internal.cache.CacheFailure;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Where a link's callers and its own thread meet. The link is up (it has masters), down (it has an
 * outage, and callers fail at once), or neither: then it is connecting, and callers wait.
 */
final class ConnectionState {
  private final RedisErrors failures;
  private @Nullable SlotMap masters;
  private @Nullable CacheFailure outage;
  private boolean doubted;
  private boolean moved;

  ConnectionState(RedisConfig target) {
    failures = target.failures();
  }

  /** Returns the masters, or throws the reason why there are none. */
  synchronized SlotMap await(Deadline deadline) {
    dropIfClosed();
    awaitAttempt(deadline);
    if (masters != null) {
      return masters;
    } else if (outage == null) {
      outage = failures.timeout(deadline);
    }
    throw new CacheFailure(CacheFailure.kindOf(outage), String.valueOf(outage.getMessage()), null);
  }

  /** Waits while the link is connecting. */
  synchronized void awaitAttempt(Deadline deadline) {
    try {
      while (masters == null && outage == null && deadline.nanosLeft() > 0) {
        NANOSECONDS.timedWait(this, deadline.nanosLeft());
      }
    } catch (InterruptedException e) {
      throw RedisErrors.interrupted();
    }
  }

  /** Waits until the masters have to be looked for, or the period is over. */
  synchronized void awaitDoubt(Duration period) throws InterruptedException {
    Deadline deadline = new Deadline(period);
    while (isUp() && !doubted && deadline.nanosLeft() > 0) {
      NANOSECONDS.timedWait(this, deadline.nanosLeft());
    }
    doubted = false;
  }

  synchronized boolean isUp() {
    dropIfClosed();
    return masters != null;
  }

  synchronized boolean isUpWith(SlotMap found) {
    return found.sameAs(masters);
  }

  synchronized boolean isDown() {
    return outage != null;
  }

  synchronized void up(SlotMap found) {
    masters = found;
    outage = null;
    notifyAll();
  }

  synchronized void down(CacheFailure reason) {
    masters = null;
    outage = reason;
    notifyAll();
  }

  /** Has the masters looked for again, while calls go on. */
  synchronized void doubt() {
    doubted = true;
    notifyAll();
  }

  /** Notes that a server has named another as the owner of a slot, as only a Cluster does. */
  synchronized void moved() {
    moved = true;
    doubt();
  }

  /** Whether that has happened since this was last asked. */
  synchronized boolean takeMoved() {
    boolean was = moved;
    moved = false;
    return was;
  }

  /** Servers close idle connections. That is no outage unless connecting again fails. */
  private void dropIfClosed() {
    if (masters != null && !masters.areUsable()) {
      masters = null;
      notifyAll();
    }
  }
}
