package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.config.CacheSettings;
import java.lang.ref.WeakReference;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/** One cache's part in the memory that all local caches of the default size share. */
public final class MemoryBudget {
  /*
   * A cache grows freely, and reports its size after each batch. Once all together are over the
   * budget, the caches of closed consumers are cut, the longest closed first. If that is not enough,
   * the largest open one is. A cut is a limit that stays until there is room again, so that two full
   * caches do not take memory from each other for ever.
   */

  /**
   * What a budget is for. It is called under the budget's lock, so it never reports under its own.
   */
  public interface Shrinkable {
    long sizeInBytes();

    /** Frees what is over the limit, and stays within it. {@link Long#MAX_VALUE} lifts it. */
    void shrinkTo(long bytes);
  }

  public static final long BYTES = CacheSettings.SHARED_BUDGET_BYTES;

  /** For a cache's marks and empty structures. */
  private static final long OVERHEAD = 8192;

  private static final long CUT = BYTES / 16;
  private static final AtomicLong TOTAL = new AtomicLong();
  private static final Set<MemoryBudget> OPEN = new LinkedHashSet<>();
  private static final Set<MemoryBudget> CLOSED = new LinkedHashSet<>();
  private static volatile boolean anyLimited;

  /** Weak, so that a cache which is dropped without a close can still be collected. */
  private final WeakReference<Shrinkable> tenant;

  private volatile boolean member;
  private volatile long bytes;
  private boolean exempt;
  private boolean emptied;

  public MemoryBudget(Shrinkable tenant) {
    this.tenant = new WeakReference<>(tenant);
  }

  /** The cache has a new user. If any has set a size, the cache is outside the budget. */
  public void open(boolean defaultSize) {
    synchronized (MemoryBudget.class) {
      leave();
      exempt |= !defaultSize;
      emptied = false;
      dropCollected();
      shrinkTo(Long.MAX_VALUE);
      if (!exempt) {
        OPEN.add(this);
        member = true;
      }
    }
    report();
  }

  /** Its last user has left. */
  public void close() {
    synchronized (MemoryBudget.class) {
      if (OPEN.remove(this)) {
        CLOSED.add(this);
      }
    }
  }

  /** Whether a closed cache has had to give up all that it held. */
  public boolean isEmptied() {
    synchronized (MemoryBudget.class) {
      return emptied;
    }
  }

  public void leave() {
    synchronized (MemoryBudget.class) {
      if (OPEN.remove(this) || CLOSED.remove(this)) {
        member = false;
        count(0);
      }
    }
  }

  /** To be called after each batch. */
  public void report() {
    if (!member) {
      return;
    }
    long now = measure();
    boolean roomy = anyLimited && TOTAL.get() < BYTES - 4 * CUT;
    if (Math.abs(now - bytes) >= OVERHEAD || roomy) {
      synchronized (MemoryBudget.class) {
        if (member) {
          count(now);
          balance();
        }
      }
    }
  }

  private static void dropCollected() {
    List.copyOf(OPEN).stream()
        .filter(open -> open.tenant.get() == null)
        .forEach(MemoryBudget::leave);
  }

  private static void balance() {
    if (TOTAL.get() > BYTES) {
      dropCollected();
    }
    while (TOTAL.get() > BYTES && !CLOSED.isEmpty()) {
      MemoryBudget oldest = CLOSED.iterator().next();
      long before = oldest.bytes;
      if (oldest.cut() <= 0 || oldest.bytes >= before) {
        oldest.shrinkTo(0);
        oldest.emptied = true;
        oldest.leave();
      }
    }
    if (TOTAL.get() > BYTES && OPEN.size() > 1) {
      OPEN.stream().max(Comparator.comparingLong(open -> open.bytes)).ifPresent(MemoryBudget::cut);
      anyLimited = true;
    } else if (anyLimited && TOTAL.get() < BYTES - 4 * CUT) {
      OPEN.forEach(open -> open.shrinkTo(Long.MAX_VALUE));
      anyLimited = false;
    }
  }

  /** Returns the limit that it has set. */
  private long cut() {
    long held = bytes - OVERHEAD;
    long limit = held - Math.max(CUT, TOTAL.get() - BYTES);
    // An open cache keeps at least half, lest one large batch of another empty it.
    limit = OPEN.contains(this) ? Math.max(limit, held / 2) : Math.max(limit, 0);
    shrinkTo(limit);
    count(measure());
    return limit;
  }

  private void shrinkTo(long most) {
    Shrinkable alive = tenant.get();
    if (alive != null) {
      alive.shrinkTo(most);
    }
  }

  private long measure() {
    Shrinkable alive = tenant.get();
    return alive == null ? 0 : alive.sizeInBytes() + OVERHEAD;
  }

  private void count(long now) {
    TOTAL.addAndGet(now - bytes);
    bytes = now;
  }
}
