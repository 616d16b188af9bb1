package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.CheckpointUpdate;
import io.kafkadedup.internal.rule.ClaimList;
import io.kafkadedup.internal.rule.ClaimStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * The local stores of this JVM, by namespace. One outlives its last consumer, for a consumer that
 * is made again, until its ids have expired or others need the memory. No thread sees to that: the
 * next to open or close a store does.
 */
public final class LocalStoreRegistry {
  private static final Map<List<Object>, Shared> STORES = new HashMap<>();

  private LocalStoreRegistry() {}

  public static synchronized Handle open(
      DedupSettings settings, Supplier<IdTable> tables, int bytesPerId, LongSupplier clock) {
    dropUnused();
    String namespace = settings.namespace();
    List<Object> key =
        List.of(namespace == null ? new Object() : namespace, settings.cache().name());
    Shared shared = STORES.get(key);
    if (shared == null) {
      shared =
          new Shared(
              new LocalStore(namespace == null ? "" : namespace, tables.get(), clock), clock);
    }
    shared.store.ensureCapacity(
        settings.cache().maxIds(bytesPerId), settings.cache().hasDefaultSize());
    shared.budget.open(settings.cache().hasDefaultSize());
    shared.users++;
    STORES.put(key, shared);
    return new Handle(shared, namespace == null ? 0 : settings.maxTtl().toMillis());
  }

  private static synchronized void release(Shared shared, long keepMillis) {
    if (--shared.users == 0) {
      shared.store.onLastClose();
      shared.budget.close();
    }
    if (keepMillis > 0) {
      shared.keepUntil = Math.max(shared.keepUntil, shared.clock.getAsLong() + keepMillis);
    }
    dropUnused();
  }

  private static void dropUnused() {
    STORES
        .values()
        .removeIf(
            shared -> {
              boolean unused =
                  shared.users == 0
                      && (shared.clock.getAsLong() >= shared.keepUntil
                          || shared.budget.isEmptied());
              if (unused) {
                shared.budget.leave();
                shared.store.discard();
              }
              return unused;
            });
  }

  private static final class Shared {
    final LocalStore store;
    final MemoryBudget budget;
    final LongSupplier clock;
    int users;
    long keepUntil;

    Shared(LocalStore store, LongSupplier clock) {
      this.store = store;
      this.budget = new MemoryBudget(store);
      this.clock = clock;
    }
  }

  /** One consumer's use of a store. It is closed once. */
  public static final class Handle implements ClaimStore {
    private final Shared shared;
    private final long keepMillis;

    private Handle(Shared shared, long keepMillis) {
      this.shared = shared;
      this.keepMillis = keepMillis;
    }

    public LocalCacheStats cache() {
      return shared.store;
    }

    @Override
    public Consistency consistency() {
      return Consistency.LOCAL;
    }

    @Override
    public void exchange(ClaimList claims, List<CheckpointUpdate> checkpoints) {
      shared.store.exchange(claims, checkpoints);
      shared.budget.report();
    }

    @Override
    public boolean forget(long high, int low) {
      return shared.store.forget(high, low);
    }

    @Override
    public void close() {
      release(shared, keepMillis);
    }
  }
}
