package io.kafkadedup.internal.cache.compact;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.cache.IdTable;
import io.kafkadedup.internal.cache.LocalStore;
import io.kafkadedup.internal.cache.MemoryBudget;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.ClaimRequest;
import io.kafkadedup.internal.rule.ExpiryPolicy;
import io.kafkadedup.internal.rule.PartitionReadEpoch;
import io.kafkadedup.internal.rule.RecordLocation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * First copies off the heap: {@code cache.method=compact}.
 *
 * <p>Each entry is appended to the {@link ExpiryQueue} for its ttl, so the head of a queue is both
 * its oldest entry and the next to expire. The {@link HashIndex} finds an entry by fingerprint. An
 * entry that is replaced or forgotten leaves the index at once, and its queue when it reaches the
 * head.
 *
 * <p>Entries that are restored from a journal are older than the others, and have {@link
 * RestoredQueues} of their own. The {@link EvictionWatermarks} see to it that no id outlasts a
 * tombstone entry that came after it.
 */
public final class CompactTable implements IdTable {

  public static final int BYTES_PER_ID = 40;

  /** How many expired ids one call removes at most, on top of as many as its batch adds. */
  private static final int EXPIRY_BATCH_SIZE = 2048;

  /** About as many slots as the processor's nearest cache holds. */
  private static final int PREFETCH_SIZE = 256;

  private final EntrySlabs entries;
  private final EpochDictionary epochs = new EpochDictionary();
  private final List<ExpiryQueue> queues = new ArrayList<>();
  private final DirectMemoryBudget.DirectReservation memory;
  private final RestoredQueues restoredQueues;

  /** Null without a journal, as entries then leave in the order in which they came. */
  private final @Nullable EvictionWatermarks watermarks;

  private HashIndex index;

  private long maxIds;
  private long budgetIds = Long.MAX_VALUE;
  private long queuedEntries;
  private long liveEntries;

  /** A new table, inside the store that locks it. */
  public static LocalStore<CompactTable> newStore(
      DedupSettings settings,
      MemoryBudget budget,
      DirectMemoryBudget directMemory,
      LongSupplier clock) {
    CompactTable table = new CompactTable(directMemory, settings, clock.getAsLong());
    return new LocalStore<>(table, BYTES_PER_ID, budget, clock);
  }

  private CompactTable(DirectMemoryBudget directMemory, DedupSettings settings, long now) {
    memory = directMemory.newReservation(settings.fullName("cache.max.ids"));
    entries = new EntrySlabs(now);
    restoredQueues = new RestoredQueues(entries);
    watermarks = settings.hasJournal() ? new EvictionWatermarks() : null;
    index = new HashIndex(entries, 1);
  }

  @Override
  public void ensureCapacity(long maxIds, boolean defaultSize) {
    long max = Math.max(this.maxIds, maxIds);
    memory.reserve(max, bytesFor(max), defaultSize);
    if (maxIds > this.maxIds) {
      this.maxIds = maxIds;
      if (queuedEntries == 0) {
        index = new HashIndex(entries, maxIds);
      } else {
        index.setPlannedSize(maxIds);
      }
    }
  }

  @Override
  public void shrinkTo(long bytes, long now, EvictionListener evictions) {
    budgetIds = Math.max(1, bytes / BYTES_PER_ID);
    evictDownTo(budgetIds, now, evictions);
    index.setPlannedSize(Math.min(maxIds, budgetIds));
    if (budgetIds < maxIds) {
      entries.freeSpareChunks();
      index.shrink();
    }
  }

  @Override
  public long sizeInBytes() {
    return entries.sizeInBytes() + index.sizeInBytes();
  }

  @Override
  public void claim(ClaimRequest claims, long now, EvictionListener evictions) {
    removeExpired(now, EXPIRY_BATCH_SIZE + claims.size());
    index.prefetch(claims);
    try {
      for (int i = 0; i < claims.size(); i++) {
        claim(claims, i, now, evictions);
      }
    } catch (OutOfMemoryError e) {
      throw shrinkAfterOutOfMemory(e);
    }
  }

  /**
   * Others have used up direct memory that was free at start-up. A failed allocation is slow, so
   * lower the capacity to well below the size that needed it.
   */
  private CacheFailure shrinkAfterOutOfMemory(OutOfMemoryError e) {
    maxIds = Math.max(1, Math.min(maxIds, queuedEntries) * 3 / 4);
    return new CacheFailure(
        "out_of_memory",
        "direct memory ran out; the cache now holds at most " + maxIds + " ids",
        e);
  }

  /**
   * Adds ids from the journal. Of two entries with one fingerprint, the record that was read later
   * stays.
   */
  public void restore(RestoredIds ids, long maxTtlMs, long now, EvictionListener evictions) {
    removeExpired(now, ids.size());
    ExpiryQueue queue = restoredQueues.open(ids.partitionEpoch, maxTtlMs, maxIds);
    try {
      for (int i = 0; i < ids.size(); i++) {
        if (i % PREFETCH_SIZE == 0) {
          index.prefetch(ids.highs, i, Math.min(ids.size(), i + PREFETCH_SIZE));
        }
        int held = index.find(ids.highs[i], ids.lows[i]);
        if (held == HashIndex.ABSENT || removeIfOlder(held, ids, i, now)) {
          add(
              queue,
              ids.highs[i],
              ids.lows[i],
              ids.partitionEpoch,
              ids.offsets[i],
              ids.timestamps[i],
              ids.expiryMs);
          // Evict afterwards, because this entry may itself be the oldest.
          evictDownTo(Math.min(maxIds, budgetIds), now, evictions);
        }
      }
    } catch (OutOfMemoryError e) {
      throw shrinkAfterOutOfMemory(e);
    }
  }

  /**
   * Removes an entry to make way for a restored one, and returns true. Returns false if the entry
   * is the later of the two, or if only its epoch had to be updated.
   */
  private boolean removeIfOlder(int held, RestoredIds ids, int i, long now) {
    int number = entries.partitionEpoch(held);
    RecordLocation old =
        new RecordLocation(epochs.get(number), entries.offset(held), entries.timestamp(held));
    if (entries.expiryMs(held) > now && old.isAfter(ids.partitionEpoch.epoch(), ids.offsets[i])) {
      return false;
    } else if (entries.expiryMs(held) == ids.expiryMs
        && old.offset() == ids.offsets[i]
        && old.timestamp() == ids.timestamps[i]) {
      entries.setPartitionEpoch(held, epochs.retain(ids.partitionEpoch));
      epochs.release(number);
      return false;
    }
    remove(held);
    return true;
  }

  private void claim(ClaimRequest claims, int claim, long now, EvictionListener evictions) {
    int first = index.find(claims.high(claim), claims.low(claim));
    if (first != HashIndex.ABSENT) {
      int number = entries.partitionEpoch(first);
      PartitionReadEpoch partitionEpoch = epochs.get(number);
      long offset = entries.offset(first);
      boolean alive =
          entries.expiryMs(first) > now
              && (watermarks == null
                  || !watermarks.covers(partitionEpoch, offset, entries.expiryMs(first)));
      if (alive && !claims.replaces(claim, partitionEpoch, offset)) {
        claims.refuse(claim, new RecordLocation(partitionEpoch, offset, entries.timestamp(first)));
        return;
      } else if (alive && claims.isEpochUpdate(claim)) {
        entries.setPartitionEpoch(first, epochs.retain(claims.partitionEpoch(claim)));
        epochs.release(number);
        return;
      }
      remove(first);
    }
    if (!claims.isGet(claim)) {
      add(claims, claim, now, evictions);
    }
  }

  private void add(ClaimRequest claims, int claim, long now, EvictionListener evictions) {
    evictDownTo(Math.min(maxIds, budgetIds) - 1, now, evictions);
    ExpiryPolicy expiryPolicy = claims.expiryPolicy(claim);
    add(
        queueFor(expiryPolicy.maxTtlMs()),
        claims.high(claim),
        claims.low(claim),
        claims.partitionEpoch(claim),
        claims.offset(claim),
        claims.timestamp(claim),
        now + expiryPolicy.ttlMsAt(now));
  }

  private void evictDownTo(long size, long now, EvictionListener evictions) {
    while (queuedEntries > size) {
      evict(now, evictions);
    }
  }

  private void add(
      ExpiryQueue queue,
      long high,
      int low,
      PartitionReadEpoch partitionEpoch,
      long offset,
      long timestamp,
      long expiryMs) {
    // Allocate first, so that an OutOfMemoryError leaves the table unchanged.
    index.makeRoom(high);
    queue.makeRoom();
    entries.setTimestamp(queue.next(), timestamp);
    int number = epochs.retain(partitionEpoch);
    int entry = queue.append();
    entries.set(entry, high, low, number, offset, expiryMs);
    index.add(high, entry);
    queuedEntries++;
    liveEntries++;
  }

  private void evict(long now, EvictionListener evictions) {
    ExpiryQueue oldest = restoredQueues.oldest();
    for (int i = 0; i < queues.size(); i++) {
      if (oldest == null || evictionOrder(queues.get(i), now) < evictionOrder(oldest, now)) {
        oldest = queues.get(i);
      }
    }
    int entry = requireNonNull(oldest).head();
    if (entries.isLive(entry) && entries.expiryMs(entry) > now) {
      evictions.onEvicted(Math.max(0, now - (entries.expiryMs(entry) - oldest.ttlMs)));
      if (watermarks != null) {
        watermarks.onEvicted(
            epochs.get(entries.partitionEpoch(entry)),
            entries.offset(entry),
            entries.expiryMs(entry),
            now);
      }
    }
    pop(oldest);
  }

  /**
   * When a queue's head was written. The lowest is evicted first, and a dead or expired head before
   * all.
   */
  private long evictionOrder(ExpiryQueue queue, long now) {
    if (queue.isEmpty()) {
      return Long.MAX_VALUE;
    }
    return isDeadOrExpired(queue.head(), now)
        ? Long.MIN_VALUE
        : entries.expiryMs(queue.head()) - queue.ttlMs;
  }

  private boolean isDeadOrExpired(int entry, long now) {
    return !entries.isLive(entry) || entries.expiryMs(entry) <= now;
  }

  private void pop(ExpiryQueue queue) {
    if (entries.isLive(queue.head())) {
      remove(queue.head());
    }
    queue.dropHead();
    restoredQueues.onHeadDropped(queue);
    queuedEntries--;
  }

  private void remove(int entry) {
    index.remove(entries.high(entry), entry);
    epochs.release(entries.partitionEpoch(entry));
    entries.markDead(entry);
    liveEntries--;
  }

  /** Removes an id, unless it has been stored again with an expiry after {@code maxExpiryMs}. */
  public void forget(Fingerprint id, long maxExpiryMs) {
    int entry = index.find(id.high, id.low);
    if (entry != HashIndex.ABSENT && entries.expiryMs(entry) <= maxExpiryMs) {
      remove(entry);
    }
  }

  /** Removes the ids that came from some partitions. */
  public void forget(Predicate<PartitionReadEpoch> from) {
    IntConsumer forget =
        entry -> {
          if (entries.isLive(entry) && from.test(epochs.get(entries.partitionEpoch(entry)))) {
            remove(entry);
          }
        };
    restoredQueues.forEach(forget);
    queues.forEach(queue -> queue.forEach(forget));
  }

  /** In epoch milliseconds, or 0 if the id is not held. */
  public long expiryOf(long high, int low) {
    int entry = index.find(high, low);
    return entry == HashIndex.ABSENT ? 0 : entries.expiryMs(entry);
  }

  /** Rounds an expiry up to the precision with which the table stores it. */
  public static long roundExpiry(long expiryMs) {
    return expiryMs + Math.floorMod(-expiryMs, EntrySlabs.TICK_MS);
  }

  @Override
  public boolean removeExpired(long now) {
    return removeExpired(now, EXPIRY_BATCH_SIZE);
  }

  private boolean removeExpired(long now, int max) {
    int left = max;
    for (ExpiryQueue queue;
        left > 0 && (queue = restoredQueues.oldest()) != null && isDeadOrExpired(queue.head(), now);
        left--) {
      pop(queue);
    }
    for (int i = 0; i < queues.size(); i++) {
      ExpiryQueue queue = queues.get(i);
      for (; left > 0 && !queue.isEmpty() && isDeadOrExpired(queue.head(), now); left--) {
        pop(queue);
      }
    }
    return left == 0;
  }

  @Override
  public long size() {
    return liveEntries;
  }

  @Override
  public void onLastClose() {
    memory.shrinkTo(bytesFor(entries.capacity()));
  }

  @Override
  public void discard() {
    memory.shrinkTo(0);
  }

  private static long bytesFor(long ids) {
    return EntrySlabs.bytesFor(ids) + HashIndex.bytesFor(ids);
  }

  private ExpiryQueue queueFor(long ttlMs) {
    for (int i = 0; i < queues.size(); i++) {
      if (queues.get(i).ttlMs == ttlMs) {
        return queues.get(i);
      }
    }
    queues.add(new ExpiryQueue(entries, ttlMs));
    return queues.get(queues.size() - 1);
  }
}
