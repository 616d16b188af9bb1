package io.kafkadedup.internal.once;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.cache.EvictionTracker;
import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.cache.MemoryBudget;
import io.kafkadedup.spi.Swap;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The API's leases, done ids and results on the heap: {@code cache.method=in_memory}.
 *
 * <p>Caffeine handles expiry, which differs from entry to entry. The size limits are enforced here,
 * because Caffeine's would evict new ids before old ones, and leases too. Results have a limit of
 * their own, so that a few large ones cannot evict ids, whose actions would then run again.
 */
final class InMemoryLeaseCache implements LocalCacheStats, MemoryBudget.Shrinkable {

  /** An upper estimate, for the default size. */
  static final int BYTES_PER_ID = 400;

  private static final Logger LOG = LoggerFactory.getLogger(InMemoryLeaseCache.class);

  @GuardedBy("this")
  private final Set<CachedLeaseValue> doneByAge = new LinkedHashSet<>();

  @GuardedBy("this")
  private final Set<CachedLeaseValue> resultsByAge = new LinkedHashSet<>();

  private final Cache<ByteBuffer, CachedLeaseValue> entries;

  /** The budget takes this cache's lock, so it must not be called under that. */
  final MemoryBudget.BudgetShare budget;

  private final LongSupplier clock;
  private final long maxResultBytes;

  @GuardedBy("this")
  private long resultBytes;

  @GuardedBy("this")
  private long maxIds;

  @GuardedBy("this")
  private long limitBytes = Long.MAX_VALUE;

  private final EvictionTracker evictions = new EvictionTracker();

  InMemoryLeaseCache(long maxResultBytes, MemoryBudget budget, LongSupplier clock) {
    this.budget = budget.newShare(this);
    this.clock = clock;
    this.maxResultBytes = maxResultBytes;
    this.entries =
        Caffeine.newBuilder()
            .expireAfter(new WriteExpiry())
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.getAsLong()))
            .executor(Runnable::run)
            .removalListener((key, stored, cause) -> untrack(stored))
            .build();
  }

  /** Raises the capacity. The largest {@code cache.max.ids} among the cache's users applies. */
  synchronized void ensureCapacity(long maxIds) {
    this.maxIds = Math.max(this.maxIds, maxIds);
  }

  @Override
  public synchronized long sizeInBytes() {
    return (long) doneByAge.size() * BYTES_PER_ID + resultBytes;
  }

  @Override
  public synchronized void shrinkTo(long bytes) {
    limitBytes = bytes;
    entries.cleanUp();
    trim();
  }

  synchronized void swap(Swap swap) {
    ByteBuffer key = ByteBuffer.wrap(swap.key());
    CachedLeaseValue current = entries.getIfPresent(key);
    byte[] bytes = swap.value();
    if (current != null && !Arrays.equals(current.value.bytes, swap.expected())) {
      swap.refuse(current.value.bytes);
    } else if (bytes == null) {
      entries.invalidate(key);
    } else {
      put(new CachedLeaseValue(key, new LeaseValue(bytes), swap.ttl(), clock.getAsLong()));
    }
  }

  synchronized boolean isEmpty() {
    entries.cleanUp();
    return entries.estimatedSize() == 0;
  }

  /** Leases are not counted. */
  @Override
  public synchronized long size() {
    entries.cleanUp();
    return doneByAge.size();
  }

  @Override
  public EvictionTracker evictions() {
    return evictions;
  }

  @GuardedBy("this")
  private void put(CachedLeaseValue stored) {
    if (stored.value.isDone()) {
      doneByAge.add(stored);
    }
    if (stored.value.resultSize() > 0) {
      resultsByAge.add(stored);
      resultBytes += stored.value.resultSize();
    }
    entries.put(stored.key, stored);
    trim();
  }

  @GuardedBy("this")
  private void trim() {
    while (doneByAge.size() > Math.min(maxIds, Math.max(1, limitBytes / BYTES_PER_ID))) {
      evict(doneByAge.iterator().next());
    }
    while (resultBytes > maxResultBytes || (resultBytes > 0 && sizeInBytes() > limitBytes)) {
      dropResult(resultsByAge.iterator().next());
    }
  }

  @GuardedBy("this")
  private void evict(CachedLeaseValue oldest) {
    untrack(oldest);
    if (!entries.asMap().remove(oldest.key, oldest)) {
      return;
    }
    evictions.record(1, clock.getAsLong() - oldest.storedAtMs);
    if (evictions.total() == 1) {
      LOG.warn(
          "A Deduplicator holds {} ids and now forgets the oldest before their ttl is over, so"
              + " their actions can run again. Raise cache.max.ids, or shorten ttl.",
          doneByAge.size());
    }
  }

  private synchronized void untrack(@Nullable CachedLeaseValue stored) {
    if (stored != null) {
      doneByAge.remove(stored);
      dropResult(stored);
    }
  }

  @GuardedBy("this")
  private void dropResult(CachedLeaseValue stored) {
    if (resultsByAge.remove(stored)) {
      resultBytes -= stored.value.resultSize();
      stored.value = stored.value.withoutResult();
    }
  }

  /** Caffeine has this built in only from 3.2, and applications may keep it at 3.1. */
  private static final class WriteExpiry implements Expiry<ByteBuffer, CachedLeaseValue> {
    @Override
    public long expireAfterCreate(ByteBuffer key, CachedLeaseValue stored, long now) {
      return TimeUnit.MILLISECONDS.toNanos(stored.ttl.toMillis());
    }

    @Override
    public long expireAfterUpdate(ByteBuffer key, CachedLeaseValue stored, long now, long left) {
      return expireAfterCreate(key, stored, now);
    }

    @Override
    public long expireAfterRead(ByteBuffer key, CachedLeaseValue stored, long now, long left) {
      return left;
    }
  }

  private static final class CachedLeaseValue {
    final ByteBuffer key;
    final Duration ttl;
    final long storedAtMs;
    LeaseValue value;

    CachedLeaseValue(ByteBuffer key, LeaseValue value, Duration ttl, long storedAtMs) {
      this.key = key;
      this.value = value;
      this.ttl = ttl;
      this.storedAtMs = storedAtMs;
    }
  }
}
