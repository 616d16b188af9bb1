package io.kafkadedup.internal.batch;

import io.kafkadedup.internal.config.DuplicateAction;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.rule.ExpiryPolicy;

/**
 * How one consumer filters a topic: how it finds ids, how long they last, and the action on
 * duplicates.
 */
public final class ResolvedTopic {
  final String topic;
  public final Fingerprinter fingerprinter;
  public final ExpiryPolicy expiryPolicy;
  public final DuplicateAction action;

  public ResolvedTopic(
      String topic,
      Fingerprinter fingerprinter,
      ExpiryPolicy expiryPolicy,
      DuplicateAction action) {
    this.topic = topic;
    this.fingerprinter = fingerprinter;
    this.expiryPolicy = expiryPolicy;
    this.action = action;
  }

  /** False under {@code once}, for a topic whose records are known by their positions alone. */
  public boolean hasIdSource() {
    return fingerprinter.findsRecordIds();
  }
}
