package io.kafkadedup.internal.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.kafkadedup.internal.rule.ClaimList;
import io.kafkadedup.internal.rule.ExpiryPolicy;
import io.kafkadedup.internal.rule.PartitionEpoch;
import io.kafkadedup.internal.rule.RecordLocation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** First copies on the heap: {@code cache.method=in_memory}. */
public final class CaffeineTable implements IdTable {
  /*
   * Caffeine's own size limit prefers old, frequent entries to new ones, and a new id is the one
   * most likely to come again. So the caches here are unbounded, and are trimmed in write order.
   * There is one cache, a lane, for each lifetime: in a single one, the dead ids of a short TTL
   * would wait behind the live ids of a long one, and push them out.
   */

  public static final int BYTES_PER_ID = 150;

  /**
   * Upkeep is ours to do, once for so many claims. Caffeine buffers at least twice as many writes.
   */
  private static final int STRIDE = 32;

  private static final PartitionEpoch NOWHERE = new PartitionEpoch(0, "", 0, 0);

  private final List<TtlGroup> lanes = new ArrayList<>();
  private long maxIds;
  private long limit = Long.MAX_VALUE;
  private long now;

  /** Keeps the loads of {@link #prepare} from being optimised away. */
  int prefetched;

  @Override
  public void allow(long maxIds, boolean defaultSize) {
    this.maxIds = Math.max(this.maxIds, maxIds);
  }

  @Override
  public void limit(long bytes, long now, EvictionListener evictions) {
    limit = Math.max(1, bytes / BYTES_PER_ID);
    sweep(now);
    trim(evictions);
  }

  @Override
  public long bytes() {
    return size() * BYTES_PER_ID;
  }

  @Override
  public void claim(ClaimList claims, long now, EvictionListener evictions) {
    this.now = now;
    for (int i = 0; i < claims.size(); i++) {
      if (i % STRIDE == 0) {
        prepare(claims, i);
      }
      claim(claims, i);
    }
    sweep(now);
    trim(evictions);
  }

  /** Does Caffeine's upkeep, and has the processor fetch the next ids' places side by side. */
  private void prepare(ClaimList claims, int from) {
    for (int l = 0; l < lanes.size() && claims.size() > 1; l++) {
      TtlGroup lane = lanes.get(l);
      lane.cache.cleanUp();
      for (int i = from; i < Math.min(claims.size(), from + STRIDE); i++) {
        prefetched += lane.copies.containsKey(new FirstCopy(claims.high(i), claims.low(i))) ? 1 : 0;
      }
    }
  }

  private void claim(ClaimList claims, int i) {
    ExpiryPolicy lifetime = claims.lifetime(i);
    TtlGroup lane = claims.looks(i) ? null : lane(lifetime.longestMillis());
    FirstCopy copy =
        claims.time(i) == RecordLocation.NO_TIME
            ? new FirstCopy(claims.high(i), claims.low(i))
            : new TimestampedFirstCopy(claims.high(i), claims.low(i), claims.time(i));
    copy.origin = claims.origin(i);
    copy.offset = claims.offset(i);
    copy.expiry = now + lifetime.millisFrom(now);
    for (FirstCopy first = putIfAbsent(lane, copy);
        first != null;
        first = putIfAbsent(lane, copy)) {
      if (first.expiry > now && !claims.replaces(i, first.origin, first.offset)) {
        claims.refuse(i, new RecordLocation(first.origin, first.offset, first.time()));
        return;
      } else if (first.expiry > now && claims.renews(i)) {
        first.origin = copy.origin;
        return;
      }
      // Removed rather than overwritten, so that the new copy is the youngest.
      remove(first);
    }
  }

  /** Without a home, it only looks. */
  private @Nullable FirstCopy putIfAbsent(@Nullable TtlGroup home, FirstCopy copy) {
    for (int i = 0; i < lanes.size(); i++) {
      TtlGroup lane = lanes.get(i);
      FirstCopy first = lane == home ? null : lane.copies.get(copy);
      if (first != null) {
        return first;
      }
    }
    return home == null ? null : home.copies.putIfAbsent(copy, copy);
  }

  private void trim(EvictionListener evictions) {
    int excess = (int) Math.min(Integer.MAX_VALUE, Math.max(0, size() - Math.min(maxIds, limit)));
    if (excess == 0) {
      return;
    }
    List<EvictionCandidate> oldest = new ArrayList<>();
    lanes.forEach(lane -> oldest.addAll(lane.oldest(excess)));
    oldest.sort(Comparator.comparingLong(v -> v.copy.expiry <= now ? Long.MIN_VALUE : v.written));
    for (EvictionCandidate victim : oldest.subList(0, Math.min(excess, oldest.size()))) {
      victim.lane.copies.remove(victim.copy);
      if (victim.copy.expiry > now) {
        evictions.evicted(now - victim.written);
      }
    }
  }

  @Override
  public boolean forget(long high, int low, long now) {
    this.now = now;
    return remove(new FirstCopy(high, low));
  }

  /** Returns whether a live copy was removed. */
  private boolean remove(FirstCopy id) {
    boolean live = false;
    for (TtlGroup lane : lanes) {
      FirstCopy removed = lane.copies.remove(id);
      live |= removed != null && removed.expiry > now;
    }
    return live;
  }

  @Override
  public boolean sweep(long now) {
    this.now = now;
    lanes.forEach(lane -> lane.cache.cleanUp());
    return false;
  }

  @Override
  public long size() {
    long size = 0;
    for (TtlGroup lane : lanes) {
      size += lane.cache.estimatedSize();
    }
    return size;
  }

  private TtlGroup lane(long lifetime) {
    for (int i = 0; i < lanes.size(); i++) {
      if (lanes.get(i).lifetime == lifetime) {
        return lanes.get(i);
      }
    }
    lanes.add(new TtlGroup(lifetime));
    return lanes.get(lanes.size() - 1);
  }

  private final class TtlGroup {
    final long lifetime;
    final Cache<FirstCopy, FirstCopy> cache;
    final ConcurrentMap<FirstCopy, FirstCopy> copies;

    TtlGroup(long lifetime) {
      this.lifetime = lifetime;
      this.cache =
          Caffeine.newBuilder()
              .expireAfterWrite(Duration.ofMillis(lifetime))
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
    final TtlGroup lane;
    final FirstCopy copy;
    final long written;

    EvictionCandidate(TtlGroup lane, FirstCopy copy, long leavesLaneAtNanos) {
      this.lane = lane;
      this.copy = copy;
      this.written = TimeUnit.NANOSECONDS.toMillis(leavesLaneAtNanos) - lane.lifetime;
    }
  }

  /** Key and value in one object, equal by fingerprint. */
  private static class FirstCopy {
    final long high;
    final int low;
    PartitionEpoch origin = NOWHERE;
    long offset;
    long expiry;

    FirstCopy(long high, int low) {
      this.high = high;
      this.low = low;
    }

    long time() {
      return RecordLocation.NO_TIME;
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
    private final long time;

    TimestampedFirstCopy(long high, int low, long time) {
      super(high, low);
      this.time = time;
    }

    @Override
    long time() {
      return time;
    }
  }
}
