package io.kafkadedup.internal.cache;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.config.CacheSettings;
import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps all local caches that have no {@code cache.max.ids} within one amount of memory together,
 * so that an application with many consumers does not run out of heap.
 *
 * <p>A cache grows freely, and reports its size after each batch. When the total is over the
 * budget, the caches whose consumers have closed are shrunk, the longest closed first. If that is
 * not enough, the largest open cache is. It keeps its new limit until there is plenty of room
 * again; otherwise two full caches would take memory from each other for ever.
 *
 * <p>The budget holds its own lock while it calls a cache. To avoid a deadlock, a cache must not
 * hold its lock when it calls the budget.
 */
public final class MemoryBudget {
  /** A cache that can give memory back. */
  public interface Shrinkable {
    long sizeInBytes();

    /**
     * Evicts ids down to this size, and stays within it. {@link Long#MAX_VALUE} lifts the limit.
     */
    void shrinkTo(long bytes);
  }

  private static final long BUDGET_BYTES = CacheSettings.SHARED_BUDGET_BYTES;

  /** Added to each cache for its checkpoints and empty structures. Smaller changes are ignored. */
  private static final long OVERHEAD_BYTES = 8192;

  private static final long MIN_SHRINK_BYTES = BUDGET_BYTES / 16;

  /** When the total falls below this, the limits on open caches are lifted. */
  private static final long LOW_WATERMARK_BYTES = BUDGET_BYTES - 4 * MIN_SHRINK_BYTES;

  @GuardedBy("this")
  private final Set<BudgetShare> open = new LinkedHashSet<>();

  /** In the order in which their last consumers closed. */
  @GuardedBy("this")
  private final Set<BudgetShare> closed = new LinkedHashSet<>();

  // Written under the lock, and read without it after every batch.
  private final AtomicLong totalBytes = new AtomicLong();
  private volatile boolean anyOpenCacheLimited;

  /** The cache does not count until {@link BudgetShare#onOpen} is called. */
  public BudgetShare newShare(Shrinkable cache) {
    return new BudgetShare(cache);
  }

  private synchronized void shrinkToFit() {
    if (totalBytes.get() > BUDGET_BYTES) {
      removeCollected();
    }
    while (totalBytes.get() > BUDGET_BYTES && !closed.isEmpty()) {
      BudgetShare oldest = closed.iterator().next();
      long before = oldest.countedBytes;
      if (oldest.shrink(false) <= 0 || oldest.countedBytes >= before) {
        oldest.empty();
      }
    }
    if (totalBytes.get() > BUDGET_BYTES && open.size() > 1) {
      Collections.max(open, Comparator.comparingLong(share -> share.countedBytes)).shrink(true);
      anyOpenCacheLimited = true;
    } else if (canLiftLimits()) {
      open.forEach(share -> share.setLimit(Long.MAX_VALUE));
      anyOpenCacheLimited = false;
    }
  }

  private boolean canLiftLimits() {
    return anyOpenCacheLimited && totalBytes.get() < LOW_WATERMARK_BYTES;
  }

  private synchronized void removeCollected() {
    List.copyOf(open).stream()
        .filter(share -> share.cache.get() == null)
        .forEach(BudgetShare::remove);
  }

  /** One cache's part of the budget. */
  public final class BudgetShare {
    /** Weak, so that a cache whose user never closed it can still be garbage collected. */
    private final WeakReference<Shrinkable> cache;

    // Written under the budget's lock, and read without it.
    private volatile boolean counts;
    private volatile long countedBytes;
    private volatile boolean emptied;

    @GuardedBy("MemoryBudget.this")
    private boolean exempt;

    private BudgetShare(Shrinkable cache) {
      this.cache = new WeakReference<>(cache);
    }

    /** The cache has a new user. Once any user has set a size, the cache is outside the budget. */
    public void onOpen(boolean defaultSize) {
      synchronized (MemoryBudget.this) {
        remove();
        exempt |= !defaultSize;
        emptied = false;
        removeCollected();
        setLimit(Long.MAX_VALUE);
        if (!exempt) {
          open.add(this);
          counts = true;
        }
      }
      reportSize();
    }

    /** The cache's last user has closed, so it is among the first to be shrunk. */
    public void onLastClose() {
      synchronized (MemoryBudget.this) {
        if (open.remove(this)) {
          closed.add(this);
        }
      }
    }

    /** Whether the cache, while it had no user, had to give up everything that it held. */
    public boolean wasEmptied() {
      return emptied;
    }

    /** The cache no longer counts against the budget. */
    public void remove() {
      synchronized (MemoryBudget.this) {
        if (open.remove(this) || closed.remove(this)) {
          counts = false;
          count(0);
        }
      }
    }

    /** To be called after each batch. It usually takes no lock. */
    public void reportSize() {
      if (!counts) {
        return;
      }
      long bytes = measure();
      if (Math.abs(bytes - countedBytes) >= OVERHEAD_BYTES || canLiftLimits()) {
        synchronized (MemoryBudget.this) {
          if (counts) {
            count(bytes);
            shrinkToFit();
          }
        }
      }
    }

    /** Returns the limit that it has set. */
    private long shrink(boolean isOpen) {
      long held = countedBytes - OVERHEAD_BYTES;
      long wanted = held - Math.max(MIN_SHRINK_BYTES, totalBytes.get() - BUDGET_BYTES);
      // An open cache keeps at least half, so that one large batch of another cannot empty it.
      long limit = Math.max(wanted, isOpen ? held / 2 : 0);
      setLimit(limit);
      count(measure());
      return limit;
    }

    private void empty() {
      setLimit(0);
      emptied = true;
      remove();
    }

    private void setLimit(long bytes) {
      Shrinkable alive = cache.get();
      if (alive != null) {
        alive.shrinkTo(bytes);
      }
    }

    private long measure() {
      Shrinkable alive = cache.get();
      return alive == null ? 0 : alive.sizeInBytes() + OVERHEAD_BYTES;
    }

    private void count(long bytes) {
      totalBytes.addAndGet(bytes - countedBytes);
      countedBytes = bytes;
    }
  }
}
