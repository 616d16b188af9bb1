package io.kafkadedup.internal.cache.compact;

import io.kafkadedup.internal.cache.CacheFailure;
import io.kafkadedup.internal.cache.IdTable;
import io.kafkadedup.internal.rule.ClaimList;
import io.kafkadedup.internal.rule.ExpiryPolicy;
import io.kafkadedup.internal.rule.PartitionEpoch;
import io.kafkadedup.internal.rule.RecordLocation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** First copies off the heap: {@code cache.method=compact}. */
public final class CompactTable implements IdTable {
  /*
   * Entries are appended to a queue, a lane, for their lifetime, so the head of a lane is both its
   * oldest entry and its next to expire. An index finds an entry by fingerprint. An entry that is
   * replaced or forgotten leaves the index at once, and its lane when it reaches the head.
   *
   * What comes back from a journal is older than that, and in the order of age only within each
   * partition. It has a lane of its own, where a tombstone's note still leaves after the ids before it.
   */

  public static final int BYTES_PER_ID = 40;

  /** Ids to expire in one go, beyond as many as the batch adds. */
  private static final int SWEEP = 2048;

  /** About as many slots as the processor's nearest cache holds. */
  private static final int PREFETCH = 256;

  private final EntrySlabs entries;
  private final EpochDictionary origins = new EpochDictionary();
  private final List<ExpiryQueue> lanes = new ArrayList<>();
  private final DirectMemoryBudget memory;
  private HashIndex index;
  private @Nullable ExpiryQueue restored;
  private long maxIds;
  private long limit = Long.MAX_VALUE;
  private long queued;
  private long live;

  /** The setting is the name of {@code cache.max.ids}, for messages. */
  public CompactTable(String setting, long now) {
    memory = new DirectMemoryBudget(setting);
    entries = new EntrySlabs(now);
    index = new HashIndex(entries, 1);
  }

  @Override
  public void allow(long maxIds, boolean defaultSize) {
    long most = Math.max(this.maxIds, maxIds);
    memory.reserve(most, bytesFor(most), defaultSize);
    if (maxIds > this.maxIds) {
      this.maxIds = maxIds;
      if (queued == 0) {
        index = new HashIndex(entries, maxIds);
      } else {
        index.plan(maxIds);
      }
    }
  }

  @Override
  public void limit(long bytes, long now, EvictionListener evictions) {
    limit = Math.max(1, bytes / BYTES_PER_ID);
    while (queued > limit) {
      evict(now, evictions);
    }
    index.plan(Math.min(maxIds, limit));
    if (limit < maxIds) {
      entries.freeSpareChunks();
      index.shrink();
    }
  }

  @Override
  public long bytes() {
    return entries.bytes() + index.bytes();
  }

  @Override
  public void claim(ClaimList claims, long now, EvictionListener evictions) {
    sweep(now, SWEEP + claims.size());
    index.prefetch(claims);
    try {
      for (int i = 0; i < claims.size(); i++) {
        claim(claims, i, now, evictions);
      }
    } catch (OutOfMemoryError e) {
      throw settleForLess(e);
    }
  }

  /**
   * Others have taken memory that was free at the start. A failed allocation is slow, so the table
   * stays well below the size that needed it.
   */
  private CacheFailure settleForLess(OutOfMemoryError e) {
    maxIds = Math.max(1, Math.min(maxIds, queued) * 3 / 4);
    return new CacheFailure(
        "out_of_memory",
        "direct memory ran out; the cache now holds at most " + maxIds + " ids",
        e);
  }

  /** Takes in a journal's entries. Of two with one fingerprint, the one read later stays. */
  public void restore(
      RestoredIds ids, long longestTtlMillis, long now, EvictionListener evictions) {
    if (restored == null) {
      restored = new ExpiryQueue(entries, longestTtlMillis);
      lanes.add(0, restored);
    }
    sweep(now, ids.size());
    try {
      for (int i = 0; i < ids.size(); i++) {
        if (i % PREFETCH == 0) {
          index.prefetch(ids.highs, i, Math.min(ids.size(), i + PREFETCH));
        }
        int held = index.find(ids.highs[i], ids.lows[i]);
        if (held == HashIndex.ABSENT || yields(held, ids, i, now)) {
          makeWay(now, evictions);
          add(
              restored,
              ids.highs[i],
              ids.lows[i],
              ids.origin,
              ids.offsets[i],
              ids.times[i],
              ids.expiry);
        }
      }
    } catch (OutOfMemoryError e) {
      throw settleForLess(e);
    }
  }

  /** Removes an entry for a restored one, unless it is later or only has to be renewed. */
  private boolean yields(int held, RestoredIds ids, int i, long now) {
    int number = entries.origin(held);
    RecordLocation old =
        new RecordLocation(origins.get(number), entries.offset(held), entries.time(held));
    if (entries.expiry(held) > now && old.isAfter(ids.origin.reading(), ids.offsets[i])) {
      return false;
    } else if (entries.expiry(held) == ids.expiry
        && old.offset() == ids.offsets[i]
        && old.time() == ids.times[i]) {
      entries.setOrigin(held, origins.retain(ids.origin));
      origins.release(number);
      return false;
    }
    remove(held);
    return true;
  }

  private void claim(ClaimList claims, int claim, long now, EvictionListener evictions) {
    int first = index.find(claims.high(claim), claims.low(claim));
    if (first != HashIndex.ABSENT) {
      int number = entries.origin(first);
      PartitionEpoch origin = origins.get(number);
      long offset = entries.offset(first);
      boolean alive = entries.expiry(first) > now;
      if (alive && !claims.replaces(claim, origin, offset)) {
        claims.refuse(claim, new RecordLocation(origin, offset, entries.time(first)));
        return;
      } else if (alive && claims.renews(claim)) {
        entries.setOrigin(first, origins.retain(claims.origin(claim)));
        origins.release(number);
        return;
      }
      remove(first);
    }
    if (!claims.looks(claim)) {
      add(claims, claim, now, evictions);
    }
  }

  private void add(ClaimList claims, int claim, long now, EvictionListener evictions) {
    makeWay(now, evictions);
    ExpiryPolicy lifetime = claims.lifetime(claim);
    add(
        lane(lifetime.longestMillis()),
        claims.high(claim),
        claims.low(claim),
        claims.origin(claim),
        claims.offset(claim),
        claims.time(claim),
        now + lifetime.millisFrom(now));
  }

  private void makeWay(long now, EvictionListener evictions) {
    while (queued >= Math.min(maxIds, limit)) {
      evict(now, evictions);
    }
  }

  private void add(
      ExpiryQueue lane,
      long high,
      int low,
      PartitionEpoch origin,
      long offset,
      long time,
      long expiry) {
    // Whatever may fail to allocate comes before the first change.
    index.makeRoom(high);
    lane.makeRoom();
    entries.setTime(lane.next(), time);
    int number = origins.retain(origin);
    int entry = lane.append();
    entries.set(entry, high, low, number, offset, expiry);
    index.add(high, entry);
    queued++;
    live++;
  }

  private void evict(long now, EvictionListener evictions) {
    ExpiryQueue oldest = lanes.get(0);
    for (int i = 1; i < lanes.size(); i++) {
      oldest = rank(lanes.get(i), now) < rank(oldest, now) ? lanes.get(i) : oldest;
    }
    int entry = oldest.head();
    if (entries.isLive(entry) && entries.expiry(entry) > now) {
      evictions.evicted(Math.max(0, now - (entries.expiry(entry) - oldest.lifetime)));
    }
    pop(oldest);
  }

  /** When the head of a lane was written; the lowest of all if it is of no use. */
  private long rank(ExpiryQueue lane, long now) {
    if (lane.isEmpty()) {
      return Long.MAX_VALUE;
    }
    return isSpent(lane.head(), now) ? Long.MIN_VALUE : entries.expiry(lane.head()) - lane.lifetime;
  }

  private boolean isSpent(int entry, long now) {
    return !entries.isLive(entry) || entries.expiry(entry) <= now;
  }

  private void pop(ExpiryQueue lane) {
    if (entries.isLive(lane.head())) {
      remove(lane.head());
    }
    lane.dropHead();
    queued--;
  }

  private void remove(int entry) {
    index.remove(entries.high(entry), entry);
    origins.release(entries.origin(entry));
    entries.kill(entry);
    live--;
  }

  @Override
  public boolean forget(long high, int low, long now) {
    int entry = index.find(high, low);
    if (entry == HashIndex.ABSENT) {
      return false;
    }
    remove(entry);
    return entries.expiry(entry) > now;
  }

  /** Removes the ids that came from some partitions. */
  public void forget(Predicate<PartitionEpoch> from) {
    for (ExpiryQueue lane : lanes) {
      lane.forEach(
          entry -> {
            if (entries.isLive(entry) && from.test(origins.get(entries.origin(entry)))) {
              remove(entry);
            }
          });
    }
  }

  /** In epoch milliseconds, or 0 if the id is not held. */
  public long expiryOf(long high, int low) {
    int entry = index.find(high, low);
    return entry == HashIndex.ABSENT ? 0 : entries.expiry(entry);
  }

  /** An expiry as the table holds it. */
  public static long rounded(long expiry) {
    return expiry + Math.floorMod(-expiry, EntrySlabs.TICK_MILLIS);
  }

  @Override
  public boolean sweep(long now) {
    return sweep(now, SWEEP);
  }

  private boolean sweep(long now, int most) {
    int left = most;
    for (int i = 0; i < lanes.size(); i++) {
      ExpiryQueue lane = lanes.get(i);
      for (; left > 0 && !lane.isEmpty() && isSpent(lane.head(), now); left--) {
        pop(lane);
      }
    }
    return left == 0;
  }

  @Override
  public long size() {
    return live;
  }

  @Override
  public void rest() {
    memory.shrinkTo(bytesFor(entries.capacity()));
  }

  @Override
  public void discard() {
    memory.shrinkTo(0);
  }

  private static long bytesFor(long ids) {
    return EntrySlabs.bytesFor(ids) + HashIndex.bytesFor(ids);
  }

  private ExpiryQueue lane(long lifetime) {
    for (int i = restored == null ? 0 : 1; i < lanes.size(); i++) {
      if (lanes.get(i).lifetime == lifetime) {
        return lanes.get(i);
      }
    }
    lanes.add(new ExpiryQueue(entries, lifetime));
    return lanes.get(lanes.size() - 1);
  }
}
