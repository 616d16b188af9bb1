package io.kafkadedup.internal.cache;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.cache.IdTable.EvictionListener;
import io.kafkadedup.internal.cache.MemoryBudget.BudgetShare;
import io.kafkadedup.internal.config.CacheSettings;
import io.kafkadedup.internal.rule.CheckpointUpdate;
import io.kafkadedup.internal.rule.ClaimRequest;
import io.kafkadedup.internal.rule.ClaimStore;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;

/**
 * One namespace's first copies and checkpoints in this JVM: an {@link IdTable} with a lock,
 * statistics and a share of the {@link MemoryBudget}. Each consumer holds the lock for a whole
 * batch, which is cheaper than an atomic operation for each record.
 */
public final class LocalStore<T extends IdTable>
    implements LocalCacheStats, MemoryBudget.Shrinkable {
  private static final int MIN_CLEAN_UP_SIZE = 16;

  /**
   * Bounds a consumer whose topics come and go. Without its checkpoint, a partition's copies pass.
   */
  private static final int MAX_CHECKPOINTS =
      (int) Math.max(4096, CacheSettings.SHARED_BUDGET_BYTES / 4096);

  private final LongSupplier clock;
  private final int bytesPerId;
  private final BudgetShare budgetShare;
  private final EvictionTracker evictions = new EvictionTracker();
  private final PendingEvictions pendingEvictions = new PendingEvictions();

  @GuardedBy("this")
  private final T table;

  @GuardedBy("this")
  private final Map<String, LocalCheckpoint> checkpoints = new LinkedHashMap<>(16, 0.75f, true);

  /** When the map has grown to this size, its expired checkpoints are removed. */
  @GuardedBy("this")
  private int cleanUpAtSize = MIN_CLEAN_UP_SIZE;

  /** A copy of the table's size, so that reading it never waits for another consumer's batch. */
  private volatile long sizeInBytes;

  public LocalStore(T table, int bytesPerId, MemoryBudget budget, LongSupplier clock) {
    this.table = table;
    this.bytesPerId = bytesPerId;
    this.clock = clock;
    this.budgetShare = budget.newShare(this);
  }

  /**
   * Makes room for as many ids as a new consumer asks for.
   *
   * @throws org.apache.kafka.common.config.ConfigException if the JVM lacks the memory
   */
  public void onOpen(CacheSettings settings) {
    synchronized (this) {
      table.ensureCapacity(settings.maxIds(bytesPerId), settings.hasDefaultSize());
    }
    budgetShare.onOpen(settings.hasDefaultSize());
  }

  /**
   * Applies the updates and the claims, for the handles that implement {@link ClaimStore#exchange}.
   */
  void exchange(ClaimRequest claims, List<CheckpointUpdate> updates) {
    synchronized (this) {
      long now = clock.getAsLong();
      for (CheckpointUpdate update : updates) {
        updateCheckpoint(update, now);
      }
      claim(claims, now);
    }
    reportSize();
  }

  @GuardedBy("this")
  private void updateCheckpoint(CheckpointUpdate update, long now) {
    LocalCheckpoint current = checkpoints.get(update.name());
    byte[] value =
        update.applyTo(current == null || current.expiryMs <= now ? null : current.bytes);
    if (value != null) {
      checkpoints.put(update.name(), new LocalCheckpoint(value, now + update.ttlMs()));
    }
    if (checkpoints.size() >= cleanUpAtSize) {
      checkpoints.values().removeIf(checkpoint -> checkpoint.expiryMs <= now);
      cleanUpAtSize = Math.max(MIN_CLEAN_UP_SIZE, 2 * checkpoints.size());
    }
    if (checkpoints.size() > MAX_CHECKPOINTS) {
      checkpoints.remove(checkpoints.keySet().iterator().next());
    }
  }

  /**
   * Stores or refuses each claim, and records which in {@code claims}. Call {@link #reportSize}
   * next.
   */
  public synchronized void claim(ClaimRequest claims, long now) {
    try {
      table.claim(claims, now, pendingEvictions);
    } finally {
      publishStats();
    }
  }

  /** Changes the table under the lock. The journal restores and forgets ids with this. */
  public synchronized void update(BiConsumer<T, EvictionListener> change) {
    try {
      change.accept(table, pendingEvictions);
    } finally {
      publishStats();
    }
  }

  /** Reads the table under the lock. */
  public synchronized long query(ToLongFunction<T> query) {
    return query.applyAsLong(table);
  }

  /**
   * Tells the budget of our size. That may evict ids here or elsewhere, so hold no store's lock.
   */
  public void reportSize() {
    budgetShare.reportSize();
  }

  @GuardedBy("this")
  private void publishStats() {
    sizeInBytes = table.sizeInBytes();
    if (pendingEvictions.count > 0) {
      evictions.record(pendingEvictions.count, pendingEvictions.lastAgeMs);
      pendingEvictions.count = 0;
    }
  }

  @Override
  public long sizeInBytes() {
    return sizeInBytes;
  }

  @Override
  public void shrinkTo(long bytes) {
    update((ids, listener) -> ids.shrinkTo(bytes, clock.getAsLong(), listener));
  }

  @Override
  public long size() {
    while (true) {
      // Expired ids are removed a few at a time, and polls can take the lock in between.
      synchronized (this) {
        if (!table.removeExpired(clock.getAsLong())) {
          return table.size();
        }
      }
    }
  }

  @Override
  public EvictionTracker evictions() {
    return evictions;
  }

  /** The last consumer has closed. The ids stay for the next, unless the memory is needed. */
  void onLastClose() {
    synchronized (this) {
      table.onLastClose();
    }
    budgetShare.onLastClose();
  }

  boolean wasEmptiedByBudget() {
    return budgetShare.wasEmptied();
  }

  /** Nobody will use the store again. */
  public void discard() {
    budgetShare.remove();
    synchronized (this) {
      table.discard();
    }
  }

  /**
   * Collects a batch's evictions under the store's lock, so that each costs no atomic operation.
   */
  private static final class PendingEvictions implements EvictionListener {
    long count;
    long lastAgeMs;

    @Override
    public void onEvicted(long ageMs) {
      count++;
      lastAgeMs = ageMs;
    }
  }

  private static final class LocalCheckpoint {
    final byte[] bytes;
    final long expiryMs;

    LocalCheckpoint(byte[] bytes, long expiryMs) {
      this.bytes = bytes;
      this.expiryMs = expiryMs;
    }
  }
}
