package io.kafkadedup.internal.once;

import io.kafkadedup.internal.Backoff;
import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.internal.event.OnceOutcome;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One call of the {@code Deduplicator} API on one id: it takes a lease, renews it while the action
 * runs, and then marks the id as done or frees it.
 *
 * <p>Every value that it writes carries its own random token, and it never replaces another
 * caller's lease. So a write can be retried after a lost reply, and one that arrives late harms no
 * newer holder.
 */
public final class LeaseOperation implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(LeaseOperation.class);

  private final LeaseStore store;
  private final byte[] key;
  private final long token;
  private final byte[] lease;

  private LeaseRenewer.@Nullable HeldLease heldLease;

  /** The outcome to report if the operation is closed now. Null for any call but {@code once}. */
  private @Nullable OnceOutcome outcome;

  LeaseOperation(LeaseStore store, byte[] key, long token) {
    this.store = store;
    this.key = key;
    this.token = token;
    this.lease = LeaseValue.lease(token).bytes;
  }

  /** What the id holds, if anything. */
  public @Nullable LeaseValue read() throws CacheUnavailableException {
    return store.swap(() -> CasOperation.read(key));
  }

  /**
   * Takes a lease, which is renewed until this operation ends, and returns null. Otherwise returns
   * the value that prevents it: the id is done, or another caller's lease has outlasted the wait.
   */
  public @Nullable LeaseValue claim(Duration length, Duration wait)
      throws CacheUnavailableException {
    outcome = OnceOutcome.CACHE_DOWN;
    Backoff pauses = store.backoffFor(wait);
    LeaseValue other = create(lease, length.toMillis());
    while (other != null && other.isLease() && pauses.remainingNanos() > 0) {
      if (!pauses.pause() && Thread.currentThread().isInterrupted()) {
        break;
      }
      other = create(lease, length.toMillis());
    }
    if (other == null) {
      outcome = OnceOutcome.FAILED;
      heldLease = store.renewer.start(key, lease, length);
    } else {
      outcome = other.isLease() ? OnceOutcome.IN_PROGRESS : OnceOutcome.DUPLICATE;
    }
    return other;
  }

  /** Turns the lease into a done id. */
  public void succeed(byte @Nullable [] result, @Nullable Duration ttl)
      throws CacheUnavailableException {
    outcome = OnceOutcome.UNRECORDED;
    byte[] done = LeaseValue.done(token, result).bytes;
    LeaseValue other = endLease(() -> new CasOperation(key, lease, done, store.ttlMs(ttl)));
    outcome = other == null || isOwn(other) ? OnceOutcome.RAN : OnceOutcome.LEASE_LOST;
    if (outcome == OnceOutcome.LEASE_LOST) {
      LOG.warn(
          "An action outlived its lease and another caller took its id, so it may have run twice."
              + " Use a lease that is longer than this JVM's pauses and the cache's outages.");
    }
  }

  /** Gives the lease up. */
  public void fail() throws CacheUnavailableException {
    endLease(() -> CasOperation.delete(key, lease));
  }

  /** Marks a free id as done and returns null. Otherwise returns the value that the id has. */
  public @Nullable LeaseValue markDone(@Nullable Duration ttl) throws CacheUnavailableException {
    return create(LeaseValue.done(token, null).bytes, store.ttlMs(ttl));
  }

  /** Removes the id unless it is leased, and returns what it held. */
  public @Nullable LeaseValue forget() throws CacheUnavailableException {
    LeaseValue found = read();
    while (found != null && !found.isLease()) {
      byte[] expected = found.bytes;
      LeaseValue other = store.swap(() -> CasOperation.delete(key, expected));
      // Stop unless the same done value is still there, changed only by losing its result. A value
      // with another token was written after our delete, whose reply was lost, and must stay.
      if (other == null || !other.isDone() || !found.isDone() || other.token() != found.token()) {
        break;
      }
      found = other;
    }
    return found;
  }

  @Override
  public void close() {
    stopRenewing();
    store.end(outcome);
  }

  private @Nullable LeaseValue create(byte[] value, long millis) throws CacheUnavailableException {
    // Expect our own value, so that a retry succeeds if the first attempt was applied and its reply
    // lost.
    LeaseValue other = store.swap(() -> new CasOperation(key, value, value, millis));
    while (other != null && !other.isLease() && !other.isDone()) {
      // An unreadable value does not prove that the action succeeded, so overwrite it and let the
      // action run. Left there, it would block the id until it expires.
      byte[] unreadable = other.bytes;
      other = store.swap(() -> new CasOperation(key, unreadable, value, millis));
    }
    return other == null || isOwn(other) ? null : other;
  }

  private boolean isOwn(LeaseValue entry) {
    return (entry.isLease() || entry.isDone()) && entry.token() == token;
  }

  private @Nullable LeaseValue endLease(Supplier<CasOperation> write)
      throws CacheUnavailableException {
    stopRenewing();
    // An interrupt that was meant for the action must not keep its end from being recorded.
    boolean interrupted = Thread.interrupted();
    try {
      return store.swap(write);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void stopRenewing() {
    if (heldLease != null) {
      store.renewer.stop(heldLease);
      heldLease = null;
    }
  }
}
