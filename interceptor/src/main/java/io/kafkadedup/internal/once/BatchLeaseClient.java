package io.kafkadedup.internal.once;

import io.kafkadedup.internal.Backoff;
import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.internal.config.RetrySettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes and ends the leases of many ids with one call of the cache. They are the same leases as a
 * {@link LeaseOperation}'s. A failed call is retried as {@code on.cache.error} says, and is then
 * reported by the result and never by an exception. Thread-safe.
 */
public final class BatchLeaseClient implements AutoCloseable {
  private static final int MAX_PUT_ATTEMPTS = 3;

  private final LeaseStore store;
  private final RetrySettings retry;
  private final Duration length;
  private final BooleanSupplier isStopping;

  /**
   * If each record waited through an outage, its consumer would exceed {@code
   * max.poll.interval.ms}. So only one does, and no other until a call has worked.
   */
  private volatile boolean hasWaitedInThisOutage;

  /** The client closes the store when it is closed. {@code isStopping} ends the retries. */
  public BatchLeaseClient(
      LeaseStore store, RetrySettings retry, Duration length, BooleanSupplier isStopping) {
    this.store = store;
    this.retry = retry;
    this.length = length;
    this.isStopping = isStopping;
  }

  public IdLease newLease(Fingerprint id) {
    return new IdLease(store.keyOf(id), store.newToken());
  }

  /**
   * Tries once to take each lease, and returns whether the cache answered. Those without an {@link
   * IdLease#obstacle} are then renewed until they end.
   */
  public boolean acquire(List<IdLease> leases) {
    List<CasOperation> writes =
        call(
            () -> {
              List<CasOperation> attempt = new ArrayList<>(leases.size());
              for (IdLease lease : leases) {
                attempt.add(
                    new CasOperation(lease.key, lease.expected, lease.value, length.toMillis()));
              }
              return attempt;
            });
    for (int i = 0; writes != null && i < leases.size(); i++) {
      IdLease lease = leases.get(i);
      byte[] current = writes.get(i).refusedFor();
      lease.expected = lease.value;
      lease.obstacle = current == null ? null : new LeaseValue(current);
      if (lease.obstacle == null || lease.isObstacleOf(lease)) {
        lease.obstacle = null;
        lease.renewal = store.renewer.start(lease.key, lease.value, length);
      }
    }
    return writes != null;
  }

  /**
   * Marks some ids as done and frees others. It never replaces another caller's lease. After a
   * failure the leases expire, and their ids are free.
   */
  public void end(List<IdLease> done, List<IdLease> freed) {
    done.forEach(this::stopRenewing);
    freed.forEach(this::stopRenewing);
    // An interrupt that was meant for the listener must not keep its end from being recorded.
    boolean interrupted = Thread.interrupted();
    try {
      call(
          () -> {
            List<CasOperation> attempt = new ArrayList<>(done.size() + freed.size());
            for (IdLease lease : done) {
              attempt.add(
                  new CasOperation(lease.key, lease.value, lease.doneValue, lease.doneTtlMs));
            }
            for (IdLease lease : freed) {
              attempt.add(CasOperation.delete(lease.key, lease.value));
            }
            return attempt;
          });
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  public void stopRenewing(IdLease lease) {
    LeaseRenewer.HeldLease renewal = lease.renewal;
    if (renewal != null) {
      store.renewer.stop(renewal);
      lease.renewal = null;
    }
  }

  /** Renews a lease for at most so much longer. */
  public void limitRenewal(IdLease lease, Duration limit) {
    LeaseRenewer.HeldLease renewal = lease.renewal;
    if (renewal != null) {
      store.renewer.limit(renewal, limit);
    }
  }

  /**
   * Reads entries that {@link #putAll} has stored. An absent one is empty. Returns null if the
   * cache did not answer.
   */
  public @Nullable List<byte[]> getAll(List<Fingerprint> ids) {
    List<CasOperation> reads =
        call(
            () -> {
              List<CasOperation> attempt = new ArrayList<>();
              ids.forEach(id -> attempt.add(CasOperation.read(store.keyOf(id))));
              return attempt;
            });
    if (reads == null) {
      return null;
    }
    List<byte[]> values = new ArrayList<>();
    for (CasOperation read : reads) {
      byte[] stored = read.refusedFor();
      byte[] value = stored == null ? null : new LeaseValue(stored).result();
      // An in-memory cache may have dropped the value to save room. One byte says that it existed.
      values.add(value != null ? value : new byte[stored == null ? 0 : 1]);
    }
    return values;
  }

  /** Stores entries over whatever their ids hold. Returns whether that has worked. */
  public boolean putAll(List<Fingerprint> ids, List<byte[]> values, long ttlMs) {
    List<CasOperation> writes = new ArrayList<>();
    for (int i = 0; i < ids.size(); i++) {
      byte[] value = LeaseValue.done(store.newToken(), values.get(i)).bytes;
      writes.add(new CasOperation(store.keyOf(ids.get(i)), value, value, ttlMs));
    }
    for (int attempt = 0; attempt < MAX_PUT_ATTEMPTS && !writes.isEmpty(); attempt++) {
      List<CasOperation> answered = call(() -> copiesOf(writes));
      if (answered == null) {
        return false;
      }
      writes.clear();
      for (CasOperation write : answered) {
        if (write.refusedFor() != null) {
          writes.add(new CasOperation(write.key(), write.refusedFor(), write.value(), ttlMs));
        }
      }
    }
    return writes.isEmpty();
  }

  private static List<CasOperation> copiesOf(List<CasOperation> writes) {
    List<CasOperation> copies = new ArrayList<>();
    for (CasOperation write : writes) {
      copies.add(
          new CasOperation(write.key(), write.expected(), write.value(), write.ttl().toMillis()));
    }
    return copies;
  }

  /**
   * Returns the answered operations, or null. Each retry needs new ones, because a late reply could
   * still change those of the failed call.
   */
  private @Nullable List<CasOperation> call(Supplier<List<CasOperation>> operations) {
    Backoff backoff = null;
    while (true) {
      List<CasOperation> attempt = operations.get();
      try {
        if (!attempt.isEmpty()) {
          store.trySwap(attempt);
          hasWaitedInThisOutage = false;
        }
        return attempt;
      } catch (RuntimeException | Error e) {
        // The store has reported it. A user's cache may throw anything.
        backoff = backoff == null ? retry.backoff(System.nanoTime(), retry.timeout()) : backoff;
        if (!retry.holdsBatch()
            || hasWaitedInThisOutage
            || isStopping.getAsBoolean()
            || !backoff.pause()) {
          hasWaitedInThisOutage = true;
          return null;
        }
      }
    }
  }

  @Override
  public void close() {
    store.close();
  }
}
