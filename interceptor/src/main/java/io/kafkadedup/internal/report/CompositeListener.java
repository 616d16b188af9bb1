package io.kafkadedup.internal.report;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.event.OnceOutcome;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Passes each event to all listeners of one consumer or {@code Deduplicator}. It never throws: a
 * listener that fails is logged once, and still gets later events. Thread-safe.
 */
public final class CompositeListener implements DedupListener {
  private static final Logger LOG = LoggerFactory.getLogger(CompositeListener.class);

  private final DedupListener[] listeners;
  private final @Nullable LocalCacheStats cache;

  @GuardedBy("this")
  private final Set<DedupListener> failed = new HashSet<>();

  /** The cache is null unless it is in this JVM. */
  public CompositeListener(List<DedupListener> listeners, @Nullable LocalCacheStats cache) {
    this.listeners = listeners.toArray(new DedupListener[0]);
    this.cache = cache;
  }

  @Override
  public void start() {
    notifyEach(DedupListener::start);
  }

  @Override
  public synchronized void onBatch(PartitionBatch batch) {
    // The calls that come with every poll have loops of their own, which the JIT can inline.
    for (DedupListener listener : listeners) {
      try {
        listener.onBatch(batch);
      } catch (Throwable t) {
        logFirstFailure(listener, t);
      }
    }
  }

  /** Also reports what the cache has done meanwhile, as its own threads call no listener. */
  @Override
  public synchronized void onCacheCall(long nanos, @Nullable Throwable failure) {
    if (cache != null) {
      cache.drainEvents(this);
    }
    for (DedupListener listener : listeners) {
      try {
        listener.onCacheCall(nanos, failure);
      } catch (Throwable t) {
        logFirstFailure(listener, t);
      }
    }
  }

  @Override
  public synchronized void onEvicted(long ids) {
    for (DedupListener listener : listeners) {
      try {
        listener.onEvicted(ids);
      } catch (Throwable t) {
        logFirstFailure(listener, t);
      }
    }
  }

  @Override
  public void onJournalRestored(long ids, long nanos) {
    notifyEach(listener -> listener.onJournalRestored(ids, nanos));
  }

  @Override
  public void onJournalAppended(long bytes) {
    notifyEach(listener -> listener.onJournalAppended(bytes));
  }

  @Override
  public void onJournalError(String kind, long times) {
    notifyEach(listener -> listener.onJournalError(kind, times));
  }

  @Override
  public void onOnceCompleted(OnceOutcome outcome) {
    notifyEach(listener -> listener.onOnceCompleted(outcome));
  }

  @Override
  public void close() {
    notifyEach(DedupListener::close);
  }

  private synchronized void notifyEach(Consumer<DedupListener> event) {
    for (DedupListener listener : listeners) {
      try {
        event.accept(listener);
      } catch (Throwable t) {
        logFirstFailure(listener, t);
      }
    }
  }

  @GuardedBy("this")
  private void logFirstFailure(DedupListener listener, Throwable failure) {
    try {
      if (failed.add(listener)) {
        LOG.warn(
            "Reports from {} may be incomplete; deduplication goes on. Cause: {}",
            listener.getClass().getSimpleName(),
            FailureDescriptions.describe(failure));
      }
    } catch (Throwable ignored) {
      // Logging itself is broken, and that must not reach the consumer either.
    }
  }
}
