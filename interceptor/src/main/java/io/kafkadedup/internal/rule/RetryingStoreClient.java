package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.Backoff;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.RetrySettings;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Calls the {@link ClaimStore} for one consumer: times each call, retries a failed one as {@code
 * on.cache.error} says, and passes each checkpoint the store's answer. It never throws.
 */
public final class RetryingStoreClient {
  /** Is told of each attempt. The failure is null if it succeeded. */
  public interface CallListener {
    void onCall(long nanos, @Nullable Throwable failure);
  }

  private final ClaimRequest noClaims = new ClaimRequest();
  private final ClaimStore store;
  private final RetrySettings retry;
  private final boolean perRecord;
  private final CallListener listener;

  /** When the current poll or commit began. {@code retry.timeout} counts from here. */
  private long workStartNanos;

  /** The same, or when the last retry began. The store's own time-out counts from here. */
  private long attemptStartNanos;

  /**
   * A transform is called for each record. If it waited for every one during an outage, its sink
   * would exceed {@code max.poll.interval.ms}. So it waits once, and not again until a call works.
   */
  private boolean hasWaitedInThisOutage;

  public RetryingStoreClient(ClaimStore store, DedupSettings settings, CallListener listener) {
    this.store = store;
    this.retry = settings.retry();
    this.perRecord = settings.isPerRecord();
    this.listener = listener;
  }

  ClaimStore.Consistency consistency() {
    return store.consistency();
  }

  /** Starts the time-outs that the calls of one poll or commit share. */
  void startWork() {
    workStartNanos = System.nanoTime();
    attemptStartNanos = workStartNanos;
  }

  boolean execute(List<CheckpointUpdate> updates, boolean holdsBatch) {
    return execute(noClaims, updates, holdsBatch);
  }

  /**
   * Sends the claims and updates in one call, and returns whether the store answered.
   *
   * @param holdsBatch whether records wait for the answer. Only such a call is retried.
   */
  boolean execute(ClaimRequest claims, List<CheckpointUpdate> updates, boolean holdsBatch) {
    if (claims.size() == 0 && updates.isEmpty()) {
      return true;
    }
    boolean answered = attempt(claims, updates) || (holdsBatch && retry(claims, updates));
    if (answered) {
      for (int i = 0; i < updates.size(); i++) {
        updates.get(i).storedValue.applyResult(updates.get(i));
      }
    }
    return answered;
  }

  private boolean retry(ClaimRequest claims, List<CheckpointUpdate> updates) {
    if (!retry.holdsBatch() || hasWaitedInThisOutage) {
      return false;
    }
    Backoff backoff = retry.backoff(workStartNanos, retry.timeout());
    while (backoff.pause()) {
      attemptStartNanos = System.nanoTime();
      if (attempt(claims, updates)) {
        return true;
      }
    }
    hasWaitedInThisOutage = perRecord;
    return false;
  }

  private boolean attempt(ClaimRequest claims, List<CheckpointUpdate> updates) {
    long start = System.nanoTime();
    Throwable failure = null;
    try {
      claims.clearAnswers();
      for (int i = 0; i < updates.size(); i++) {
        updates.get(i).clearAnswer();
      }
      store.exchange(claims, updates, attemptStartNanos);
      hasWaitedInThisOutage = false;
    } catch (Throwable t) {
      // A user's cache may throw anything, and an Error that left poll would lose the batch.
      failure = t;
    }
    listener.onCall(System.nanoTime() - start, failure);
    return failure == null;
  }

  /** Repeats each refused write once, now expecting the value that the refusal revealed. */
  boolean retryRefused(List<CheckpointUpdate> writes) {
    if (writes.isEmpty()) {
      return true;
    }
    List<CheckpointUpdate> retries = new ArrayList<>();
    for (CheckpointUpdate write : writes) {
      if (write.refusedFor() != null) {
        retries.add(write.storedValue.newWrite());
      }
    }
    return execute(retries, false);
  }
}
