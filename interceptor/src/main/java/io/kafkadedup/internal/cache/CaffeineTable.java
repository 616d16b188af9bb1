package io.kafkadedup.internal.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.kafkadedup.internal.rule.ClaimRequest;
import io.kafkadedup.internal.rule.ExpiryPolicy;
import io.kafkadedup.internal.rule.PartitionReadEpoch;
import io.kafkadedup.internal.rule.RecordLocation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * First copies on the heap: {@code cache.method=in_memory}.
 *
 * <p>Caffeine's own size limit prefers old, frequent entries to new ones, and a new id is the one
 * most likely to come again. So the caches here are unbounded, and we evict in write order. There
 * is one cache for each ttl: in a single one, the expired ids of a short ttl would wait behind the
 * live ids of a long one, and push them out.
 */
public final class CaffeineTable implements IdTable {

  public static final int BYTES_PER_ID = 150;

  /**
   * We run Caffeine's maintenance ourselves, once in so many claims. Its write buffer holds twice
   * that.
   */
  private static final int CLEANUP_INTERVAL = 32;

  private static final PartitionReadEpoch NO_PARTITION = new PartitionReadEpoch(0, "", 0, 0);

  private final List<TtlGroup> groups = new ArrayList<>();
  private long maxIds;
  private long budgetIds = Long.MAX_VALUE;
  private long now;

  /** Keeps the loads of {@link #cleanUpAndPrefetch} from being optimised away. */
  int prefetched;

  @Override
  public void ensureCapacity(long maxIds, boolean defaultSize) {
    this.maxIds = Math.max(this.maxIds, maxIds);
  }

  @Override
  public void shrinkTo(long bytes, long now, EvictionListener evictions) {
    budgetIds = Math.max(1, bytes / BYTES_PER_ID);
    removeExpired(now);
    evictExcess(evictions);
  }

  @Override
  public long sizeInBytes() {
    return size() * BYTES_PER_ID;
  }

  @Override
  public void claim(ClaimRequest claims, long now, EvictionListener evictions) {
    this.now = now;
    for (int i = 0; i < claims.size(); i++) {
      if (i % CLEANUP_INTERVAL == 0) {
        cleanUpAndPrefetch(claims, i);
      }
      claim(claims, i);
    }
    removeExpired(now);
    evictExcess(evictions);
  }

  /**
   * Runs Caffeine's maintenance, and touches the next ids' buckets so that the CPU loads them
   * together.
   */
  private void cleanUpAndPrefetch(ClaimRequest claims, int from) {
    for (int l = 0; l < groups.size() && claims.size() > 1; l++) {
      TtlGroup group = groups.get(l);
      group.cache.cleanUp();
      for (int i = from; i < Math.min(claims.size(), from + CLEANUP_INTERVAL); i++) {
        prefetched +=
            group.copies.containsKey(new FirstCopy(claims.high(i), claims.low(i))) ? 1 : 0;
      }
    }
  }

  private void claim(ClaimRequest claims, int i) {
    ExpiryPolicy expiryPolicy = claims.expiryPolicy(i);
    TtlGroup group = claims.isGet(i) ? null : groupFor(expiryPolicy.maxTtlMs());
    FirstCopy copy =
        claims.timestamp(i) == RecordLocation.NO_TIMESTAMP
            ? new FirstCopy(claims.high(i), claims.low(i))
            : new TimestampedFirstCopy(claims.high(i), claims.low(i), claims.timestamp(i));
    copy.partitionEpoch = claims.partitionEpoch(i);
    copy.offset = claims.offset(i);
    copy.expiryMs = now + expiryPolicy.ttlMsAt(now);
    for (FirstCopy first = putIfAbsent(group, copy);
        first != null;
        first = putIfAbsent(group, copy)) {
      if (first.expiryMs > now && !claims.replaces(i, first.partitionEpoch, first.offset)) {
        claims.refuse(i, new RecordLocation(first.partitionEpoch, first.offset, first.timestamp()));
        return;
      } else if (first.expiryMs > now && claims.isEpochUpdate(i)) {
        first.partitionEpoch = copy.partitionEpoch;
        return;
      }
      // Removed rather than overwritten, so that the new copy is the youngest.
      remove(first);
    }
  }

  /**
   * Returns the id's first copy from any group. If it has none, adds this one to {@code target}, if
   * any.
   */
  private @Nullable FirstCopy putIfAbsent(@Nullable TtlGroup target, FirstCopy copy) {
    for (int i = 0; i < groups.size(); i++) {
      TtlGroup group = groups.get(i);
      FirstCopy first = group == target ? null : group.copies.get(copy);
      if (first != null) {
        return first;
      }
    }
    return target == null ? null : target.copies.putIfAbsent(copy, copy);
  }

  private void evictExcess(EvictionListener evictions) {
    int excess =
        (int) Math.min(Integer.MAX_VALUE, Math.max(0, size() - Math.min(maxIds, budgetIds)));
    if (excess == 0) {
      return;
    }
    List<EvictionCandidate> oldest = new ArrayList<>();
    groups.forEach(group -> oldest.addAll(group.oldest(excess)));
    oldest.sort(
        Comparator.comparingLong(v -> v.copy.expiryMs <= now ? Long.MIN_VALUE : v.writtenMs));
    for (EvictionCandidate candidate : oldest.subList(0, Math.min(excess, oldest.size()))) {
      candidate.group.copies.remove(candidate.copy);
      if (candidate.copy.expiryMs > now) {
        evictions.onEvicted(now - candidate.writtenMs);
      }
    }
  }

  private void remove(FirstCopy id) {
    for (TtlGroup group : groups) {
      group.copies.remove(id);
    }
  }

  @Override
  public boolean removeExpired(long now) {
    this.now = now;
    groups.forEach(group -> group.cache.cleanUp());
    return false;
  }

  @Override
  public long size() {
    long size = 0;
    for (TtlGroup group : groups) {
      size += group.cache.estimatedSize();
    }
    return size;
  }

  private TtlGroup groupFor(long ttlMs) {
    for (int i = 0; i < groups.size(); i++) {
      if (groups.get(i).ttlMs == ttlMs) {
        return groups.get(i);
      }
    }
    groups.add(new TtlGroup(ttlMs));
    return groups.get(groups.size() - 1);
  }

  /** The ids that have one ttl, in a Caffeine cache of their own. */
  private final class TtlGroup {
    final long ttlMs;
    final Cache<FirstCopy, FirstCopy> cache;
    final ConcurrentMap<FirstCopy, FirstCopy> copies;

    TtlGroup(long ttlMs) {
      this.ttlMs = ttlMs;
      this.cache =
          Caffeine.newBuilder()
              .expireAfterWrite(Duration.ofMillis(ttlMs))
              .ticker(() -> TimeUnit.MILLISECONDS.toNanos(now))
              .executor(upkeep -> {})
              .build();
      this.copies = cache.asMap();
    }

    List<EvictionCandidate> oldest(int count) {
      return cache
          .policy()
          .expireAfterWrite()
          .orElseThrow()
          .oldest(
              entries ->
                  entries
                      .limit(count)
                      .map(
                          entry -> new EvictionCandidate(this, entry.getValue(), entry.expiresAt()))
                      .collect(Collectors.toList()));
    }
  }

  private static final class EvictionCandidate {
    final TtlGroup group;
    final FirstCopy copy;
    final long writtenMs;

    EvictionCandidate(TtlGroup group, FirstCopy copy, long expiresAtNanos) {
      this.group = group;
      this.copy = copy;
      this.writtenMs = TimeUnit.NANOSECONDS.toMillis(expiresAtNanos) - group.ttlMs;
    }
  }

  /** Key and value in one object, equal by fingerprint. */
  private static class FirstCopy {
    final long high;
    final int low;
    PartitionReadEpoch partitionEpoch = NO_PARTITION;
    long offset;
    long expiryMs;

    FirstCopy(long high, int low) {
      this.high = high;
      this.low = low;
    }

    long timestamp() {
      return RecordLocation.NO_TIMESTAMP;
    }

    @Override
    public final boolean equals(@Nullable Object other) {
      return other instanceof FirstCopy
          && high == ((FirstCopy) other).high
          && low == ((FirstCopy) other).low;
    }

    @Override
    public final int hashCode() {
      return low;
    }
  }

  private static final class TimestampedFirstCopy extends FirstCopy {
    private final long timestamp;

    TimestampedFirstCopy(long high, int low, long timestamp) {
      super(high, low);
      this.timestamp = timestamp;
    }

    @Override
    long timestamp() {
      return timestamp;
    }
  }
}
