package io.kafkadedup.internal.rule;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Numbers the rebalances that the consumers of this JVM have noticed. A local cache stores the
 * current number with each first copy, so a consumer can tell whether that was stored before or
 * after its own last rebalance. Thread-safe.
 */
public final class RebalanceSequence {
  private final AtomicLong sequence = new AtomicLong();

  /** Records a rebalance. Every first copy stored so far has a lower number than the result. */
  public long next() {
    return sequence.incrementAndGet();
  }

  long current() {
    return sequence.get();
  }
}
