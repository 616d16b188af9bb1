package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.cache.EvictionTracker;
import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.cache.LocalStore;
import io.kafkadedup.internal.cache.compact.CompactTable;
import io.kafkadedup.internal.config.CacheSettings;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.rule.CheckpointUpdate;
import io.kafkadedup.internal.rule.ClaimRequest;
import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * One namespace's ids in this process, and their copy in the journal topic. The namespace's
 * consumers in a JVM share it, if their longest ttl and client settings are equal.
 *
 * <p>Every batch is answered from memory, as by the compact cache. What the batch stored also goes
 * to the {@link JournalAccumulator}, and the {@link JournalWriter}'s thread appends it a moment
 * later, as one {@link JournalRecord} for each of the application's partitions. So a poll never
 * waits for a write.
 *
 * <p>Before a partition's first batch, and whenever another consumer may have owned it since, the
 * rule reads the partition's checkpoint. That read waits in the {@link RestoreCoordinator} until
 * the {@link JournalReader}'s thread has restored what the topic holds for the partition. If the
 * topic does not answer, the batch goes on with the ids in memory, and the reader catches up later.
 *
 * <p>It is safe to miss the last records of another process, as after its crash: that only lets
 * copies through. A gap in the middle is worse. It may have held a tombstone entry, without which
 * an older id would drop the record that brings the row back. So records are numbered, the {@link
 * SequenceValidator} finds gaps, and no record with a key is dropped for an id from before one.
 * This one check covers a full accumulator, a failed write, a damaged record, compaction and a
 * deleted topic.
 */
final class JournalStore implements LocalCacheStats {

  private final JournalState state;
  private final LocalStore<CompactTable> ids;
  private final JournalMonitor monitor;

  private final LongSupplier clock;
  private final Duration flushTimeout;
  private final JournalAccumulator accumulator;
  private final JournalWriter writer;
  private final RestoreCoordinator restoreCoordinator;
  private final JournalClient.JournalWorker readerThread;
  private final JournalClient.JournalWorker writerThread;

  /**
   * Starts the reader's and the writer's threads. They create their Kafka clients at the first
   * batch.
   */
  JournalStore(
      DedupSettings settings,
      LocalStore<CompactTable> ids,
      JournalClient client,
      LongSupplier clock) {

    this.clock = clock;
    flushTimeout = Duration.ofMillis(5 * client.maxAppendDelayMs());
    this.ids = ids;
    monitor = new JournalMonitor(settings.journal().topic(), clock);
    state = new JournalState(settings, ids);
    accumulator = new JournalAccumulator(state, monitor);

    JournalReader reader = new JournalReader(state, client, monitor, settings.maxTtl(), clock);
    writer =
        new JournalWriter(state, accumulator, reader, client, monitor, settings.maxTtl(), clock);
    readerThread = client.startReading(reader::runOnce);
    writerThread = client.startAppending(writer::runOnce);
    restoreCoordinator =
        new RestoreCoordinator(
            state, reader, readerThread, monitor, client.maxAppendDelayMs(), clock);
  }

  /** Makes room for as many ids as a new consumer asks for, or throws. */
  void onOpen(CacheSettings settings) {
    ids.onOpen(settings);
  }

  void exchange(ClaimRequest claims, List<CheckpointUpdate> updates, Duration restoreTimeout) {
    restoreCoordinator.await(updates, claims.size() > 0, restoreTimeout);
    synchronized (state) {
      long now = clock.getAsLong();
      for (CheckpointUpdate update : updates) {
        JournaledPartition partition = state.partition(update.topic(), update.partition());
        if (state.updateCheckpoint(partition, update, now)) {
          accumulator.addCheckpoint(partition, update.name());
        }
      }
      try {
        ids.claim(claims, now);
        accumulator.addClaims(claims, now);
      } catch (RuntimeException | Error e) {
        accumulator.skipSequenceNumbers();
        throw e;
      }
    }
    writerThread.wake();
    ids.reportSize();
  }

  /**
   * Waits a few seconds at most until everything is written. A consumer calls it when it closes.
   */
  void flush() {
    accumulator.addOwnedCheckpoints(clock.getAsLong());
    writerThread.wake();
    if (!writer.awaitEmpty(flushTimeout)) {
      monitor.onClosedUnwritten();
    }
  }

  void close() {
    readerThread.stop();
    writerThread.stop();
    ids.discard();
  }

  @Override
  public long size() {
    return ids.size();
  }

  @Override
  public EvictionTracker evictions() {
    return ids.evictions();
  }

  @Override
  public void drainEvents(DedupListener listener) {
    monitor.drainEvents(listener);
    ids.drainEvents(listener);
  }
}
