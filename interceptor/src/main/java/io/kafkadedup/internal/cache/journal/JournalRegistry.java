package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.SharedRegistry;
import io.kafkadedup.internal.SharedRegistry.SharedReference;
import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.cache.LocalStore;
import io.kafkadedup.internal.cache.MemoryBudget;
import io.kafkadedup.internal.cache.StoreHandle;
import io.kafkadedup.internal.cache.compact.CompactTable;
import io.kafkadedup.internal.cache.compact.DirectMemoryBudget;
import io.kafkadedup.internal.cache.journal.JournalClient.JournalClientFactory;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.JournalSettings;
import io.kafkadedup.internal.rule.CheckpointUpdate;
import io.kafkadedup.internal.rule.ClaimRequest;
import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * The open journals of this JVM. Consumers with the same namespace, ttl and client settings share
 * one. It ends with its last consumer, and its threads and Kafka clients with it.
 */
public final class JournalRegistry {
  private final SharedRegistry<List<Object>, JournalStore> journals = new SharedRegistry<>();
  private final JournalClientFactory clients;
  private final MemoryBudget budget;
  private final DirectMemoryBudget directMemory;

  public JournalRegistry(
      JournalClientFactory clients, MemoryBudget budget, DirectMemoryBudget directMemory) {
    this.clients = clients;
    this.budget = budget;
    this.directMemory = directMemory;
  }

  /** Does not wait for Kafka. */
  public StoreHandle open(DedupSettings settings, LongSupplier clock) {
    JournalSettings journal = settings.journal();
    JournalClient client = clients.create(journal, settings.maxTtl());
    SharedReference<JournalStore> reference =
        journals.acquire(
            List.of(journal.namespace(), settings.maxTtl(), client.identity()),
            () -> {
              LocalStore<CompactTable> ids =
                  CompactTable.newStore(settings, budget, directMemory, clock);
              return new JournalStore(settings, ids, client, clock);
            });
    JournalHandle handle = new JournalHandle(reference, journal.restoreTimeout());
    try {
      reference.get().onOpen(settings.cache());
    } catch (RuntimeException | Error e) {
      handle.release();
      throw e;
    }
    return handle;
  }

  /** For the commands. */
  public JournalCommandClient openAdmin(JournalSettings settings, LongSupplier clock) {
    return new JournalCommandClient(clients.create(settings, null), settings.namespace(), clock);
  }

  private static final class JournalHandle implements StoreHandle {
    private final SharedReference<JournalStore> reference;
    private final JournalStore journal;
    private final Duration restoreTimeout;

    JournalHandle(SharedReference<JournalStore> reference, Duration restoreTimeout) {
      this.reference = reference;
      this.journal = reference.get();
      this.restoreTimeout = restoreTimeout;
    }

    @Override
    public Consistency consistency() {
      return Consistency.EVENTUAL;
    }

    @Override
    public void exchange(ClaimRequest claims, List<CheckpointUpdate> updates, long startNanos) {
      journal.exchange(claims, updates, restoreTimeout);
    }

    @Override
    public LocalCacheStats stats() {
      return journal;
    }

    @Override
    public void close() {
      // A consumer is often closed by a thread that was interrupted to make it stop. Clear the flag
      // meanwhile, or the wait for the last writes would end at once.
      boolean interrupted = Thread.interrupted();
      try {
        journal.flush();
      } finally {
        release();
        if (interrupted) {
          Thread.currentThread().interrupt();
        }
      }
    }

    private void release() {
      if (reference.release()) {
        journal.close();
      }
    }
  }
}
