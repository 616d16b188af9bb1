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

  private final DedupListener[] sinks;
  private final @Nullable LocalCacheStats cache;
  private final @Nullable Evictions evictions;
  private final Set<DedupListener> complainedOf = new HashSet<>();

  public CompositeListener(List<DedupListener> sinks, @Nullable LocalCacheStats cache) {
    this.sinks = sinks.toArray(new DedupListener[0]);
    this.cache = cache;
    this.evictions = cache == null ? null : new Evictions(cache);
    tellAll(DedupListener::start);
  }

  @Override
  public void judged(PartitionBatch slice) {
    for (DedupListener sink : sinks) {
      try {
        sink.judged(slice);
      } catch (Throwable t) {
        complain(sink, t);
      }
    }
  }

  @Override
  public void cacheCalled(long nanos, @Nullable Throwable failure) {
    if (cache != null) {
      cache.tellNews(this);
    }
    long evicted = evictions == null ? 0 : evictions.takeNew();
    for (DedupListener sink : sinks) {
      try {
        if (evicted > 0) {
          sink.evicted(evicted);
        }
        sink.cacheCalled(nanos, failure);
      } catch (Throwable t) {
        complain(sink, t);
      }
    }
  }

  private void tellAll(Consumer<DedupListener> news) {
    for (DedupListener sink : sinks) {
      try {
        news.accept(sink);
      } catch (Throwable t) {
        complain(sink, t);
      }
    }
  }

  @Override
  public void restored(long ids, long nanos) {
    tellAll(sink -> sink.restored(ids, nanos));
  }

  @Override
  public void appended(long bytes) {
    tellAll(sink -> sink.appended(bytes));
  }

  @Override
  public void journalFailed(String kind, long times) {
    tellAll(sink -> sink.journalFailed(kind, times));
  }

  void onceEnded(OnceOutcome outcome) {
    tellAll(sink -> sink.onceEnded(outcome));
  }

  @Override
  public void close() {
    tellAll(DedupListener::close);
  }

  private void complain(DedupListener sink, Throwable failure) {
    try {
      if (complainedOf.add(sink)) {
        LOG.warn(
            "Reports from {} may be incomplete; deduplication goes on. Cause: {}",
            sink.getClass().getSimpleName(),
            FailureDescriptions.describe(failure));
      }
    } catch (Throwable ignored) {
      // It is the logging that is broken, so there is nobody left to tell.
    }
  }
}
