package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.rule.ClaimStore.Consistency;

/** What all tracks of one consumer have in common. */
final class ConsumerContext {
  final Consistency reach;
  final boolean trustsProcessed;

  /** A mark must outlive every claim that it speaks for. */
  final long markTtlMillis;

  /** Whether the consumer's rebalances are known. If not, each new reading is taken for one. */
  boolean countsRebalances = true;

  /** The turn that the consumer's last rebalance began, or 0 if it has had none. */
  long rebalanceTurn;

  ConsumerContext(Consistency reach, boolean trustsProcessed, long longestTtlMillis) {
    this.reach = reach;
    this.trustsProcessed = trustsProcessed;
    this.markTtlMillis = 2 * longestTtlMillis;
  }

  boolean isLocal() {
    return reach == Consistency.PROCESS;
  }
}
