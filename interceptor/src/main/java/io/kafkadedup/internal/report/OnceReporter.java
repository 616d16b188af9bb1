package io.kafkadedup.internal.report;

import org.jspecify.annotations.Nullable;

/** Hears what a Deduplicator does. It never throws, and its threads take turns. */
public final class OnceReporter implements AutoCloseable {
  private final CompositeListener sinks;

  public OnceReporter(CompositeListener sinks) {
    this.sinks = sinks;
  }

  public synchronized void ended(OnceOutcome outcome) {
    sinks.onceEnded(outcome);
  }

  /** One exchange with the cache has ended, with a failure or without. */
  public synchronized void cacheCalled(long nanos, @Nullable Throwable failure) {
    sinks.cacheCalled(nanos, failure);
  }

  @Override
  public synchronized void close() {
    sinks.close();
  }
}
