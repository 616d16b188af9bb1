package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.SharedRegistry;
import io.kafkadedup.internal.SharedRegistry.Lifecycle;
import io.kafkadedup.internal.SharedRegistry.SharedReference;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.CheckpointUpdate;
import io.kafkadedup.internal.rule.ClaimRequest;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * The {@code in_memory} and {@code compact} stores, one for each namespace and method. Frameworks
 * close and recreate consumers, so a store outlives its last one: until its ids have expired, or
 * other caches need the memory. Each open and close checks for that.
 */
public final class LocalStoreRegistry {
  private final SharedRegistry<List<Object>, RetainedStore> stores =
      new SharedRegistry<>(
          new Lifecycle<>() {
            @Override
            public void onIdle(RetainedStore retained) {
              retained.store.onLastClose();
            }

            @Override
            public boolean lingers(RetainedStore retained) {
              return retained.clock.getAsLong() < retained.keepUntilMs.get()
                  && !retained.store.wasEmptiedByBudget();
            }

            @Override
            public void onRemove(RetainedStore retained) {
              retained.store.discard();
            }
          },
          Integer.MAX_VALUE);

  /** A consumer without a namespace gets a store of its own, which ends when it closes. */
  public StoreHandle open(
      DedupSettings settings, Supplier<LocalStore<?>> create, LongSupplier clock) {
    stores.removeExpired();
    String namespace = settings.namespace();
    SharedReference<RetainedStore> reference =
        stores.acquire(
            List.of(namespace == null ? new Object() : namespace, settings.cache().method()),
            () -> new RetainedStore(create.get(), clock));
    try {
      reference.get().store.onOpen(settings.cache());
    } catch (RuntimeException | Error e) {
      reference.release();
      throw e;
    }
    return new LocalStoreHandle(reference, namespace == null ? 0 : settings.maxTtl().toMillis());
  }

  /** A store, and the time until which it may hold ids of a consumer that has closed. */
  private static final class RetainedStore {
    final LocalStore<?> store;
    final LongSupplier clock;
    final AtomicLong keepUntilMs = new AtomicLong();

    RetainedStore(LocalStore<?> store, LongSupplier clock) {
      this.store = store;
      this.clock = clock;
    }
  }

  private final class LocalStoreHandle implements StoreHandle {
    private final SharedReference<RetainedStore> reference;
    private final LocalStore<?> store;
    private final long keepAfterCloseMs;

    LocalStoreHandle(SharedReference<RetainedStore> reference, long keepAfterCloseMs) {
      this.reference = reference;
      this.store = reference.get().store;
      this.keepAfterCloseMs = keepAfterCloseMs;
    }

    @Override
    public Consistency consistency() {
      return Consistency.LOCAL;
    }

    @Override
    public void exchange(ClaimRequest claims, List<CheckpointUpdate> updates, long startNanos) {
      store.exchange(claims, updates);
    }

    @Override
    public LocalCacheStats stats() {
      return store;
    }

    @Override
    public void close() {
      RetainedStore retained = reference.get();
      if (keepAfterCloseMs > 0) {
        long lastExpiryMs = retained.clock.getAsLong() + keepAfterCloseMs;
        retained.keepUntilMs.accumulateAndGet(lastExpiryMs, Math::max);
      }
      reference.release();
      stores.removeExpired();
    }
  }
}
