package io.kafkadedup.internal.report;

import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.cache.JournalEvents;
import io.kafkadedup.internal.cache.LocalCacheStats;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells every sink, and keeps the failure of one from the others and from the consumer. */
public final class CompositeListener implements Reporter, JournalEvents {
  private static final Logger LOG = LoggerFactory.getLogger(CompositeListener.class);

  private final DedupListener[] listeners;
  private final @Nullable LocalCacheStats cache;
  private final @Nullable Evictions evictions;
  private final Set<DedupListener> complainedOf = new HashSet<>();

  public CompositeListener(List<DedupListener> listeners, @Nullable LocalCacheStats cache) {
    this.listeners = listeners.toArray(new DedupListener[0]);
    this.cache = cache;
    this.evictions = cache == null ? null : new Evictions(cache);
    tellAll(DedupListener::start);
  }

  @Override
  public void onBatch(PartitionBatch batch) {
    for (DedupListener listener : listeners) {
      try {
        listener.onBatch(batch);
      } catch (Throwable t) {
        complain(listener, t);
      }
    }
  }

  @Override
  public void onCacheCall(long nanos, @Nullable Throwable failure) {
    if (cache != null) {
      cache.drainEvents(this);
    }
    long evicted = evictions == null ? 0 : evictions.takeNew();
    for (DedupListener listener : listeners) {
      try {
        if (evicted > 0) {
          listener.onEvicted(evicted);
        }
        listener.onCacheCall(nanos, failure);
      } catch (Throwable t) {
        complain(listener, t);
      }
    }
  }

  private void tellAll(Consumer<DedupListener> isNewCause) {
    for (DedupListener listener : listeners) {
      try {
        isNewCause.accept(listener);
      } catch (Throwable t) {
        complain(listener, t);
      }
    }
  }

  @Override
  public void onJournalRestored(long ids, long nanos) {
    tellAll(listener -> listener.onJournalRestored(ids, nanos));
  }

  @Override
  public void onJournalAppended(long bytes) {
    tellAll(listener -> listener.onJournalAppended(bytes));
  }

  @Override
  public void onJournalError(String kind, long times) {
    tellAll(listener -> listener.onJournalError(kind, times));
  }

  void onOnceCompleted(OnceOutcome outcome) {
    tellAll(listener -> listener.onOnceCompleted(outcome));
  }

  @Override
  public void close() {
    tellAll(DedupListener::close);
  }

  private void complain(DedupListener listener, Throwable failure) {
    try {
      if (complainedOf.add(listener)) {
        LOG.warn(
            "Reports from {} may be incomplete; deduplication goes on. Cause: {}",
            listener.getClass().getSimpleName(),
            FailureDescriptions.describe(failure));
      }
    } catch (Throwable ignored) {
      // It is the logging that is broken, so there is nobody left to tell.
    }
  }
}
