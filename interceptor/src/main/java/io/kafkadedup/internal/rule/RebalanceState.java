package io.kafkadedup.internal.rule;

/** What a consumer knows of its rebalances, in {@link RebalanceSequence} numbers. Immutable. */
public final class RebalanceState {
  public static final RebalanceState NONE = new RebalanceState(0, 0, true);

  /** Of the last rebalance, or 0. */
  public final long lastSequence;

  /**
   * Of the last rebalance that may have revoked a partition which the consumer has since been given
   * again, or 0. Its position was then reset to the committed offset.
   */
  public final long reassignedSequence;

  /** False if rebalances may go unnoticed, as with JMX reporting off. */
  public final boolean countsAll;

  public RebalanceState(long lastSequence, long reassignedSequence, boolean countsAll) {
    this.lastSequence = lastSequence;
    this.reassignedSequence = reassignedSequence;
    this.countsAll = countsAll;
  }

  /**
   * Whether a partition may go to another consumer and come back unnoticed. A consumer that has
   * records without ever having rebalanced uses {@code assign}.
   */
  boolean mayMissMoves() {
    return !countsAll || lastSequence == 0;
  }
}
