package io.kafkadedup.internal.report;

import org.jspecify.annotations.Nullable;

/** Hears what a Deduplicator does. It never throws, and its threads take turns. */
public final class OnceReporter implements AutoCloseable {
  private final CompositeListener listeners;

  public OnceReporter(CompositeListener listeners) {
    this.listeners = listeners;
  }

  public synchronized void ended(OnceOutcome outcome) {
    listeners.onOnceCompleted(outcome);
  }

  /** One exchange with the cache has ended, with a failure or without. */
  public synchronized void onCacheCall(long nanos, @Nullable Throwable failure) {
    listeners.onCacheCall(nanos, failure);
  }

  @Override
  public synchronized void close() {
    listeners.close();
  }
}
