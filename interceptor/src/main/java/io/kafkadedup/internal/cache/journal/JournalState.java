package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.cache.JournalEvents;
import io.kafkadedup.internal.cache.MemoryBudget;
import io.kafkadedup.internal.cache.TableCache;
import io.kafkadedup.internal.cache.compact.CompactTable;
import io.kafkadedup.internal.cache.compact.RestoredIds;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.CheckpointMerger;
import io.kafkadedup.internal.rule.CheckpointUpdate;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The ids and marks that a journal holds in this process. Its monitor is the journal's one lock:
 * hold it to call what is not public, and never while waiting for Kafka.
 */
final class JournalState extends TableCache<CompactTable> {
  final JournalKeyCodec keys;

  /** It takes the lock, so it is never called under it. */
  final MemoryBudget budget = new MemoryBudget(this);

  private final long longestTtlMillis;
  private final JournalMonitor health;
  private final Map<TopicPartition, JournaledPartition> sources = new HashMap<>();
  private final Map<ByteBuffer, JournaledPartition> byKey = new HashMap<>();

  JournalState(DedupSettings settings, JournalMonitor health, LongSupplier clock) {
    super(
        settings.journal().namespace(),
        new CompactTable(settings.spell("cache.max.ids"), clock.getAsLong()),
        clock);
    this.longestTtlMillis = settings.longestTtl().toMillis();
    this.health = health;
    this.keys = new JournalKeyCodec(namespace());
  }

  JournaledPartition source(String topic, int partition) {
    return sources.computeIfAbsent(
        new TopicPartition(topic, partition),
        at -> {
          JournaledPartition source =
              new JournaledPartition(topic, partition, keys.of(topic, partition));
          byKey.put(ByteBuffer.wrap(source.key), source);
          return source;
        });
  }

  @Nullable JournaledPartition source(byte @Nullable [] key) {
    return key == null ? null : byKey.get(ByteBuffer.wrap(key));
  }

  Collection<JournaledPartition> sources() {
    return sources.values();
  }

  /** Lets go of what has expired, which bounds a consumer whose topics come and go. */
  void tidy(long now) {
    for (JournaledPartition source : List.copyOf(sources.values())) {
      boolean removed = source.marks.values().removeIf(mark -> mark.expiry <= now);
      if (source.holdsIdsUntil <= now) {
        source.forkHoles.clear();
      }
      if (removed && source.marks.isEmpty() && source.draft == null && !source.isRestoring()) {
        sources.remove(new TopicPartition(source.topic, source.partition));
        byKey.remove(ByteBuffer.wrap(source.key));
      }
    }
  }

  /** Answers a swap, and returns whether it wrote. */
  boolean swap(JournaledPartition source, CheckpointUpdate swap, long now) {
    JournaledCheckpoint current = source.mark(swap.name(), now);
    byte[] value = swap.value();
    if (current != null && !Arrays.equals(current.bytes, swap.expected())) {
      swap.refuse(current.bytes);
      return false;
    } else if (value != null) {
      source.marks.put(
          swap.name(),
          new JournaledCheckpoint(value, now + swap.ttlMillis(), source.nextStamp.writer));
    }
    return value != null;
  }

  /** Takes in another process's entry, with its parts. Returns the number of live ids in it. */
  long takeIn(JournaledPartition source, JournalRecord next, long now) {
    boolean lost = false;
    boolean knew = false;
    long count = 0;
    for (JournalRecord entry : source.chain.complete(next)) {
      // Where all before is expired or absent, as at the journal's start, a gap hides nothing.
      lost |= source.holdsIdsUntil > now && source.chain.lacksWhatPrecedes(entry);
      knew |= entry.adopted != null && entry.adopted.is(source.chain.last());
      for (Map.Entry<String, JournaledCheckpoint> mark : entry.marks.entrySet()) {
        takeIn(source, entry.stamp.writer, knew, mark.getKey(), mark.getValue(), now);
      }
      if (lost) {
        doubt(source);
      }
      for (RestoredIds ids : entry.ids) {
        if (ids.expiry > now) {
          source.holdsIdsUntil = Math.max(source.holdsIdsUntil, ids.expiry);
          count += restore(source, ids, now);
        }
      }
      source.chain.add(entry.stamp);
    }
    if (lost) {
      health.gap(source);
    }
    return count;
  }

  private int restore(JournaledPartition source, RestoredIds ids, long now) {
    try {
      table.restore(ids, longestTtlMillis, now, listener);
      return ids.size();
    } catch (RuntimeException | Error e) {
      doubt(source);
      throw e;
    } finally {
      publish();
    }
  }

  /** Merges a mark, whose writer either knew all that is known here, or may not have. */
  private static void takeIn(
      JournaledPartition source,
      int writer,
      boolean knew,
      String name,
      JournaledCheckpoint mark,
      long now) {
    JournaledCheckpoint old = source.mark(name, now);
    if (old == null || CheckpointMerger.isPage(name)) {
      source.marks.put(name, new JournaledCheckpoint(mark.bytes, mark.expiry, writer));
      return;
    }
    if (!knew && old.leader != writer) {
      source.forkHoles.merge(
          name, CheckpointMerger.holeBetween(old.bytes, mark.bytes), CheckpointMerger::withHolesOf);
    }
    byte[] merged = CheckpointMerger.merge(old.bytes, mark.bytes);
    byte[] holes = source.forkHoles.get(name);
    boolean leads = CheckpointMerger.readingOf(mark.bytes) >= CheckpointMerger.readingOf(old.bytes);
    source.marks.put(
        name,
        new JournaledCheckpoint(
            holes == null ? merged : CheckpointMerger.withHolesOf(merged, holes),
            Math.max(old.expiry, mark.expiry),
            leads ? writer : old.leader));
  }

  /** Something is missing, perhaps a tombstone's note, so the ids so far count for less. */
  void doubt(JournaledPartition source) {
    source.marks.replaceAll(
        (name, mark) ->
            CheckpointMerger.isPage(name)
                ? mark
                : new JournaledCheckpoint(
                    CheckpointMerger.afterLoss(mark.bytes), mark.expiry, mark.leader));
  }

  @Override
  public void tellNews(JournalEvents events) {
    health.tellNews(events);
  }
}
