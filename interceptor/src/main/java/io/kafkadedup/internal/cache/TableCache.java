package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.rule.ClaimList;
import java.util.function.LongSupplier;

/**
 * A table in this JVM as the reports and the memory budget see it. Its monitor guards the table.
 */
public abstract class TableCache<T extends IdTable>
    implements LocalCacheStats, MemoryBudget.Shrinkable {
  public final T table;
  protected final LongSupplier clock;
  protected final IdTable.EvictionListener listener = this::onEvicted;
  private final String namespace;

  // Read after every exchange, which must not wait for another consumer's batch.
  private volatile long evictions;
  private volatile long bytes;

  private long evicting;
  private long windowMillis;

  protected TableCache(String namespace, T table, LongSupplier clock) {
    this.namespace = namespace;
    this.table = table;
    this.clock = clock;
  }

  public final synchronized void ensureCapacity(long maxIds, boolean defaultSize) {
    table.ensureCapacity(maxIds, defaultSize);
  }

  public final synchronized void claim(ClaimList claims, long now) {
    try {
      table.claim(claims, now, listener);
    } finally {
      publish();
    }
  }

  public final synchronized void discard() {
    table.discard();
  }

  @Override
  public final synchronized void shrinkTo(long most) {
    table.shrinkTo(most, clock.getAsLong(), listener);
    publish();
  }

  /** To be called under the lock, after whatever may have added or evicted ids. */
  protected final void publish() {
    evictions = evicting;
    bytes = table.sizeInBytes();
  }

  private void onEvicted(long ageMs) {
    evicting++;
    windowMillis = ageMs;
  }

  @Override
  public final long sizeInBytes() {
    return bytes;
  }

  @Override
  public final String namespace() {
    return namespace;
  }

  @Override
  public final long size() {
    while (true) {
      // The lock is given up between sweeps, so that polls go on.
      synchronized (this) {
        if (!table.removeExpired(clock.getAsLong())) {
          return table.size();
        }
      }
    }
  }

  @Override
  public final long evictions() {
    return evictions;
  }

  @Override
  public final synchronized long windowMillis() {
    return windowMillis;
  }
}
