package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.cache.compact.CompactTable;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.CheckpointUpdate;
import io.kafkadedup.internal.rule.ClaimList;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A namespace's ids in this process, and their copy in a Kafka topic. Its consumers share it. */
final class JournalStore {
  /*
   * Every batch is answered from Memory, as by the compact cache. What it stored also goes to the
   * Outbox, and the Writer's thread appends that to the topic a moment later, as one Entry for each
   * of the application's partitions. So a poll never waits for a write.
   *
   * Before the first batch of a partition, and whenever somebody else may have had it since, the
   * rule reads the partition's mark. That read waits in Restores until the Reader's thread has taken
   * in what the topic holds about the partition.
   *
   * The rule is safe as long as a process sees a beginning of what each other has written: a crash
   * cuts off the end, and that only lets copies through. A gap in the middle is worse. It may have
   * held the note of a tombstone, without which an older id would drop the record that brings the
   * row back. So entries are numbered, the Chain finds gaps, and the rule is told to doubt what came
   * before. This one check covers a full outbox, a failed write, a damaged entry, compaction and a
   * deleted topic.
   */

  private static final Logger LOG = LoggerFactory.getLogger(JournalStore.class);

  final JournalState memory;
  private final String topic;
  private final LongSupplier clock;
  private final Duration flushTime;
  private final JournalAccumulator outbox;
  private final JournalWriter writer;
  private final RestoreCoordinator restores;
  private final JournalClient.JournalWorker reading;
  private final JournalClient.JournalWorker writing;

  /** Starts two threads. They make their clients when the first batch comes. */
  JournalStore(DedupSettings settings, JournalClient log, LongSupplier clock) {
    this.topic = settings.journal().topic();
    this.clock = clock;
    flushTime = Duration.ofMillis(5 * log.delayMillis());
    JournalMonitor health = new JournalMonitor(topic, clock);
    memory = new JournalState(settings, health, clock);
    outbox = new JournalAccumulator(memory, health);
    allow(settings);
    JournalReader reader = new JournalReader(memory, log, health, settings.longestTtl(), clock);
    writer = new JournalWriter(memory, outbox, reader, log, health, settings.longestTtl(), clock);
    reading = log.startReading(reader::turn);
    writing = log.startAppending(writer::turn);
    restores = new RestoreCoordinator(memory, reader, reading, health, log.delayMillis(), clock);
  }

  /** Makes room for as many ids as a consumer asks for, or throws. */
  void allow(DedupSettings settings) {
    memory.allow(settings.maxIds(CompactTable.BYTES_PER_ID), settings.hasDefaultSize());
    memory.budget.open(settings.hasDefaultSize());
  }

  void exchange(ClaimList claims, List<CheckpointUpdate> swaps, Duration restoreTimeout) {
    List<CheckpointUpdate> cues = new ArrayList<>(0);
    for (CheckpointUpdate swap : swaps) {
      if (swap.firstOffset() != CheckpointUpdate.NO_OFFSET) {
        cues.add(swap);
      }
    }
    if (!cues.isEmpty()) {
      restores.await(cues, restoreTimeout);
    }
    synchronized (memory) {
      long now = clock.getAsLong();
      for (CheckpointUpdate swap : swaps) {
        JournaledPartition source = memory.source(swap.topic(), swap.partition());
        if (memory.swap(source, swap, now)) {
          outbox.addMark(source, swap.name());
        }
      }
      try {
        memory.claim(claims, now);
        outbox.addClaims(claims, now);
      } catch (RuntimeException | Error e) {
        outbox.leaveGap();
        throw e;
      }
    }
    writing.wake();
    memory.budget.report();
  }

  /** Writes what is waiting, for a consumer that closes. */
  void flush() {
    synchronized (memory) {
      writer.repeatTails(clock.getAsLong());
    }
    writing.wake();
    if (!writer.awaitEmpty(flushTime)) {
      LOG.info("Closing before the journal {} has the last ids, so their copies may pass", topic);
    }
  }

  void close() {
    reading.stop();
    writing.stop();
    memory.budget.leave();
    memory.discard();
  }
}
