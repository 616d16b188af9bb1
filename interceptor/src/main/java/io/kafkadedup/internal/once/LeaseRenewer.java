package io.kafkadedup.internal.once;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.CasOperation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Renews the leases of one {@link LeaseStore} on a background thread. All that are due go in one
 * call of the cache, so a slow cache can keep any number of them alive. Thread-safe.
 */
final class LeaseRenewer {
  private static final Logger LOG = LoggerFactory.getLogger(LeaseRenewer.class);

  /** A lease outlasts two renewals that fail. */
  private static final int RENEWALS_PER_LEASE = 4;

  /** A lease that is being kept alive. The renewer's lock guards its fields. */
  static final class HeldLease {
    private final byte[] key;
    private final byte[] value;
    private final long lengthMs;
    private final long intervalNanos;
    private long dueNanos;
    private long endNanos = System.nanoTime() + Long.MAX_VALUE / 2;
    private boolean isBeingRenewed;

    private HeldLease(byte[] key, byte[] value, Duration length) {
      this.key = key;
      this.value = value;
      lengthMs = length.toMillis();
      intervalNanos = length.toNanos() / RENEWALS_PER_LEASE;
      dueNanos = System.nanoTime() + intervalNanos;
    }
  }

  private final ScheduledThreadPoolExecutor executor = newExecutor();
  private final Consumer<List<CasOperation>> cache;

  @GuardedBy("this")
  private final Set<HeldLease> leases = new HashSet<>();

  /** It is left to run when its lease ends, which saves each short action the scheduling. */
  @GuardedBy("this")
  private @Nullable Future<?> nextRun;

  @GuardedBy("this")
  private long nextRunNanos;

  /** {@code cache} makes one attempt to apply the writes. */
  LeaseRenewer(Consumer<List<CasOperation>> cache) {
    this.cache = cache;
  }

  synchronized HeldLease start(byte[] key, byte[] value, Duration length) {
    HeldLease lease = new HeldLease(key, value, length);
    leases.add(lease);
    runBy(lease.dueNanos);
    return lease;
  }

  /** Waits for a renewal under way, which could otherwise bring back a lease that was given up. */
  synchronized void stop(HeldLease lease) {
    leases.remove(lease);
    boolean interrupted = false;
    while (lease.isBeingRenewed) {
      try {
        wait();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Renews a lease for at most so much longer. */
  synchronized void limit(HeldLease lease, Duration limit) {
    lease.endNanos = System.nanoTime() + limit.toNanos();
  }

  /** The leases that are left expire. */
  synchronized void close() {
    leases.clear();
    executor.shutdown();
  }

  @GuardedBy("this")
  private void runBy(long nanos) {
    if (nextRun != null && nextRunNanos - nanos <= 0) {
      return;
    } else if (nextRun != null) {
      nextRun.cancel(false);
    }
    nextRunNanos = nanos;
    nextRun = executor.schedule(this::renew, nanos - System.nanoTime(), NANOSECONDS);
  }

  private void renew() {
    List<HeldLease> due = takeDue();
    try {
      List<CasOperation> writes = new ArrayList<>();
      due.forEach(
          lease ->
              writes.add(new CasOperation(lease.key, lease.value, lease.value, lease.lengthMs)));
      if (!writes.isEmpty()) {
        cache.accept(writes);
      }
    } catch (RuntimeException e) {
      LOG.debug("Leases were not renewed ({}); the next try follows", CacheFailure.kindOf(e));
    } finally {
      finish(due);
    }
  }

  /** Also takes those that are half-way to being due, so that leases come to share their calls. */
  private synchronized List<HeldLease> takeDue() {
    if (nextRun != null) {
      nextRun.cancel(false);
      nextRun = null;
    }
    long now = System.nanoTime();
    leases.removeIf(lease -> now - lease.endNanos >= 0);
    List<HeldLease> due = new ArrayList<>();
    for (HeldLease lease : leases) {
      if (lease.dueNanos - now <= lease.intervalNanos / 2) {
        lease.isBeingRenewed = true;
        lease.dueNanos = now + lease.intervalNanos;
        due.add(lease);
      }
    }
    return due;
  }

  private synchronized void finish(List<HeldLease> renewed) {
    renewed.forEach(lease -> lease.isBeingRenewed = false);
    notifyAll();
    for (HeldLease lease : leases) {
      runBy(lease.dueNanos);
    }
  }

  private static ScheduledThreadPoolExecutor newExecutor() {
    ScheduledThreadPoolExecutor executor =
        new ScheduledThreadPoolExecutor(
            1,
            work -> {
              Thread thread = new Thread(work, "kafka-dedup-leases");
              thread.setDaemon(true);
              return thread;
            });
    executor.setRemoveOnCancelPolicy(true);
    executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    executor.setKeepAliveTime(1, MINUTES);
    executor.allowCoreThreadTimeOut(true);
    return executor;
  }
}
