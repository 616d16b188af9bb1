package io.kafkadedup.internal.cache.compact;

import io.kafkadedup.internal.rule.PartitionReadEpoch;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.IntConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The queues of a {@link CompactTable}'s entries that were restored from a journal. Those arrive in
 * order of age only within each partition. So each partition has a queue, and the oldest entry of
 * all is the oldest of their heads, whichever partition was restored first.
 */
final class RestoredQueues {
  /**
   * A queue holds at least one chunk of memory, however short it is. So there are only so many, and
   * one more for each {@link #IDS_PER_QUEUE} of capacity. Further partitions share queues, in which
   * the order of eviction is right only for each partition by itself.
   */
  private static final int MIN_QUEUES = 64;

  private static final int IDS_PER_QUEUE = 8 * EntrySlabs.PER_CHUNK;

  /** A queue with its rank, which must not change while it is in the heap. */
  private static final class RankedQueue {
    final ExpiryQueue queue;
    long headExpiryMs;
    long length;

    RankedQueue(ExpiryQueue queue) {
      this.queue = queue;
    }
  }

  /** Of two heads that are equally old, that of the longer queue has more entries after it. */
  private static final Comparator<RankedQueue> OLDEST_FIRST =
      (a, b) ->
          a.headExpiryMs == b.headExpiryMs
              ? Long.compare(b.length, a.length)
              : Long.compare(a.headExpiryMs, b.headExpiryMs);

  private final EntrySlabs entries;
  private final List<RankedQueue> all = new ArrayList<>();
  private final Map<TopicPartition, RankedQueue> byPartition = new HashMap<>();
  private final PriorityQueue<RankedQueue> notEmpty = new PriorityQueue<>(OLDEST_FIRST);

  /** The queue that is being appended to. It is outside the heap meanwhile. */
  private @Nullable RankedQueue open;

  RestoredQueues(EntrySlabs entries) {
    this.entries = entries;
  }

  /** Returns a partition's queue, which may be appended to until the next call. */
  ExpiryQueue open(PartitionReadEpoch epoch, long ttlMs, long maxIds) {
    TopicPartition partition = new TopicPartition(epoch.topic(), epoch.partition());
    RankedQueue ranked = byPartition.get(partition);
    if (ranked == null) {
      // Forget the partitions whose entries have all gone, so that their queues are used again.
      byPartition.values().removeIf(each -> each.queue.isEmpty());
      ranked = all.stream().min(Comparator.comparingLong(each -> each.queue.length())).orElse(null);
      if (ranked == null
          || (!ranked.queue.isEmpty() && all.size() < MIN_QUEUES + maxIds / IDS_PER_QUEUE)) {
        ranked = new RankedQueue(new ExpiryQueue(entries, ttlMs));
        all.add(ranked);
      }
      byPartition.put(partition, ranked);
    }
    if (open != null) {
      addToHeap(open);
    }
    notEmpty.remove(ranked);
    open = ranked;
    return ranked.queue;
  }

  /** The queue with the oldest head, or null if all are empty. */
  @Nullable ExpiryQueue oldest() {
    RankedQueue oldest = notEmpty.peek();
    if (open != null && !open.queue.isEmpty()) {
      rank(open);
      oldest = oldest == null || OLDEST_FIRST.compare(open, oldest) < 0 ? open : oldest;
    }
    return oldest == null ? null : oldest.queue;
  }

  /** Call it after dropping the head of any queue of the table. */
  @SuppressWarnings("ReferenceEquality")
  void onHeadDropped(ExpiryQueue queue) {
    RankedQueue oldest = notEmpty.peek();
    if (oldest != null && oldest.queue == queue) {
      addToHeap(notEmpty.remove());
    }
  }

  private void addToHeap(RankedQueue ranked) {
    if (!ranked.queue.isEmpty()) {
      rank(ranked);
      notEmpty.add(ranked);
    }
  }

  private void rank(RankedQueue ranked) {
    ranked.headExpiryMs = entries.expiryMs(ranked.queue.head());
    ranked.length = ranked.queue.length();
  }

  void forEach(IntConsumer visitor) {
    all.forEach(ranked -> ranked.queue.forEach(visitor));
  }
}
