package io.kafkadedup.internal.pipeline;

import io.kafkadedup.internal.Backoff;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.report.Reporter;
import io.kafkadedup.internal.rule.BatchDeduplicator;
import io.kafkadedup.internal.rule.ClaimStore;

/** Times each call of the cache, and deals with a failure as {@code on.cache.error} says. */
final class CacheCalls implements BatchDeduplicator.Courier {
  private final DedupSettings settings;
  private final ClaimStore store;
  private final Reporter listener;
  private long started;

  /** A wait for every record of a poll would get a Connect sink thrown out of its group. */
  private boolean waitedOutThisOutage;

  CacheCalls(DedupSettings settings, ClaimStore store, Reporter listener) {
    this.settings = settings;
    this.store = store;
    this.listener = listener;
  }

  /** Starts the time that a poll or a commit may take. */
  void startWork() {
    started = System.nanoTime();
    store.startWork();
  }

  @Override
  public boolean carry(Runnable exchange, boolean holdsBatch) {
    if (attempt(exchange)) {
      return true;
    }
    if (holdsBatch && settings.retry().holdsBatch() && !waitedOutThisOutage) {
      Backoff backoff = settings.retry().backoff(started, settings.retry().timeout());
      while (backoff.pause()) {
        store.startWork();
        if (attempt(exchange)) {
          return true;
        }
      }
      waitedOutThisOutage = settings.isPerRecord();
    }
    return false;
  }

  private boolean attempt(Runnable exchange) {
    long start = System.nanoTime();
    Throwable failure = null;
    try {
      exchange.run();
    } catch (Throwable t) {
      // A user's cache may throw anything, and an Error that left poll would lose the batch.
      failure = t;
    }
    listener.onCacheCall(System.nanoTime() - start, failure);
    waitedOutThisOutage &= failure != null;
    return failure == null;
  }
}
