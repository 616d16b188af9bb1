package io.kafkadedup.internal.rule;

/**
 * What a {@link ConflictResolver} needs to know of the place that records come from: a consumer's
 * {@link PartitionState}, or a {@link SourceReadState}.
 */
interface ReadState {
  /** What the claims of the current records carry. */
  PartitionReadEpoch claimEpoch();

  /**
   * The highest epoch that is known, even if it is another consumer's. Resets are stored under it.
   */
  long latestEpoch();

  /** A reset applies to its key within this name. It is part of a stored format. */
  String resetScope();

  /** How long to keep an entry that protects the ids stored so far. */
  ExpiryPolicy entryExpiryPolicy();

  /** False if no stored reset can matter for this record, which saves the look-up. */
  boolean mayHaveResetFor(RecordLocation first, long offset);

  /** False if no earlier epoch can have read this offset. */
  boolean mayHaveReadBefore(long offset);

  /** Queues what {@link #isDone} will need. */
  void queueDoneLookup(RecordLocation first);

  boolean isDone(RecordLocation first);

  Reason decide(RecordLocation first, ConflictingRecord record);

  /** Whether a first copy that is read again moves from the epoch that stored it to ours. */
  boolean adopts(RecordLocation first);

  /** A copy that is delivered resets its key. */
  void onPassedCopy(long offset);

  /** The entries of all resets so far have been stored. */
  void onResetsStored();

  /** Some resets will never be stored, so any key may have had one. */
  void onResetsDiscarded();
}
