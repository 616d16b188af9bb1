package io.kafkadedup.internal.cache.journal;

import static java.util.stream.Collectors.toSet;

import io.kafkadedup.internal.cache.compact.RestoredIds;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import org.apache.kafka.common.TopicPartition;

/** Applies the records that the reader has fetched to the {@link JournalState}, and finds gaps. */
final class RecordRestorer {
  private final JournalState state;
  private final JournalMonitor monitor;
  private final long maxTtlMs;
  private final LongSupplier clock;

  RecordRestorer(JournalState state, JournalMonitor monitor, Duration maxTtl, LongSupplier clock) {
    this.state = state;
    this.monitor = monitor;
    this.maxTtlMs = maxTtl.toMillis();
    this.clock = clock;
  }

  void restore(JournaledPartition partition, JournalClient.RawRecord raw) {
    synchronized (state) {
      // Most records are our own, so look at the header before decoding the ids.
      JournalRecord header = JournalRecord.readHeader(raw);
      if (header != null && header.sequence.isNone()) {
        for (JournalRecord.ForgottenId id : header.forgotten) {
          state.ids.update((table, evictions) -> table.forget(id.fingerprint, id.expiryMs));
        }
        return;
      } else if (header != null && partition.sequences.hasSeen(header.sequence)) {
        return;
      }
      JournalRecord record = JournalRecord.read(raw, partition.topic, partition.partition);
      if (record != null) {
        apply(partition, partition.sequences.completeRecords(record, raw.sizeInBytes()));
        return;
      }
      monitor.onUnreadableRecord(raw);
      if (JournalRecord.versionOf(raw.value) > JournalRecord.VERSION) {
        // A later version wrote this. We cannot read its sequence number, so the validator would
        // never see the gap. Treat it as missing.
        state.markRecordsMissing(partition);
      }
    }
  }

  /** Applies all parts of another process's record. */
  private void apply(JournaledPartition partition, List<JournalRecord> parts) {
    synchronized (state) {
      long now = clock.getAsLong();
      boolean gap = false;
      boolean writerKnewAll = false;
      for (JournalRecord part : parts) {
        // A gap matters only if we hold live ids from before it. At the start of the journal, or
        // when they have all expired, no record could be dropped for them.
        long maxIdExpiryMs =
            partition.request == null ? partition.maxIdExpiryMs : partition.request.maxIdExpiryMs();
        gap |= maxIdExpiryMs > now && partition.sequences.hasGapBefore(part);
        writerKnewAll |=
            part.predecessor != null && part.predecessor.is(partition.sequences.last());
        state.restoreCheckpoints(partition, part, writerKnewAll, now);
        if (gap) {
          state.markRecordsMissing(partition);
        }
        for (RestoredIds section : part.ids) {
          if (section.expiryMs > now) {
            restoreIds(partition, section, now);
          }
        }
        partition.sequences.add(part.sequence);
      }
      if (gap) {
        monitor.onGap(partition);
      }
    }
  }

  private void restoreIds(JournaledPartition partition, RestoredIds section, long now) {
    synchronized (state) {
      partition.maxIdExpiryMs = Math.max(partition.maxIdExpiryMs, section.expiryMs);
      if (partition.request != null) {
        partition.request.onIdsRestored(section.size(), section.expiryMs);
      }
      try {
        state.ids.update((table, evictions) -> table.restore(section, maxTtlMs, now, evictions));
      } catch (RuntimeException | Error e) {
        state.markRecordsMissing(partition);
        throw e;
      }
    }
  }

  void forgetAll(List<JournaledPartition> partitions) {
    Set<TopicPartition> names =
        partitions.stream()
            .map(each -> new TopicPartition(each.topic, each.partition))
            .collect(toSet());
    partitions.forEach(partition -> partition.maxIdExpiryMs = 0);
    if (!names.isEmpty()) {
      state.ids.update(
          (table, evictions) ->
              table.forget(
                  epoch -> names.contains(new TopicPartition(epoch.topic(), epoch.partition()))));
    }
  }
}
