package io.kafkadedup.internal.batch;

import io.kafkadedup.internal.config.DuplicateAction;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.rule.ExpiryPolicy;

/** What one consumer does with a selected topic. */
public final class ResolvedTopic {
  final String topic;
  final Fingerprinter ids;
  public final ExpiryPolicy lifetime;
  final DuplicateAction action;

  public ResolvedTopic(
      String topic, Fingerprinter ids, ExpiryPolicy lifetime, DuplicateAction action) {
    this.topic = topic;
    this.ids = ids;
    this.lifetime = lifetime;
    this.action = action;
  }
}
