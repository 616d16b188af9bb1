package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.rule.ClaimStore.Consistency;

/** What all {@link PartitionState}s of one consumer have in common. */
final class ConsumerContext {
  final Consistency consistency;
  final RebalanceSequence rebalanceSequence;

  /**
   * Whether {@code redelivery=drop_processed}: polling again shows that the last batch was handled.
   */
  final boolean trustsProcessed;

  /** A checkpoint must outlive every first copy that it says something about. */
  final long checkpointTtlMs;

  /** Whether every rebalance is noticed. If not, each new epoch is taken for one. */
  boolean countsRebalances = true;

  /**
   * The {@link RebalanceSequence} number of the consumer's last rebalance, or 0 if it has had none.
   */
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
