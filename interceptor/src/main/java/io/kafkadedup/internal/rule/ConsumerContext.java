package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.rule.ClaimStore.Consistency;

/** What all tracks of one consumer have in common. */
final class ConsumerContext {
  final Consistency consistency;
  final RebalanceSequence rebalanceSequence;
  final boolean trustsProcessed;

  /** A mark must outlive every claim that it speaks for. */
  final long checkpointTtlMs;

  /** Whether the consumer's rebalances are known. If not, each new reading is taken for one. */
  boolean countsRebalances = true;

  /** The turn that the consumer's last rebalance began, or 0 if it has had none. */
  long lastRebalanceSequence;

  ConsumerContext(
      Consistency consistency,
      RebalanceSequence rebalanceSequence,
      boolean trustsProcessed,
      long maxTtlMs) {
    this.rebalanceSequence = rebalanceSequence;
    this.consistency = consistency;
    this.trustsProcessed = trustsProcessed;
    this.checkpointTtlMs = 2 * maxTtlMs;
  }

  boolean isLocal() {
    return consistency == Consistency.LOCAL;
  }

  /** The number to store with a first copy now. Only a local cache needs one. */
  long currentRebalanceSequence() {
    return isLocal() ? rebalanceSequence.current() : 0;
  }
}
