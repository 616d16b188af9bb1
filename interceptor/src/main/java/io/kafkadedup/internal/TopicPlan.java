package io.kafkadedup.internal;

import io.kafkadedup.internal.config.Action;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.rule.Lifetime;

/** What one consumer does with a selected topic. */
final class TopicPlan {
  final String topic;
  final Fingerprinter ids;
  final Lifetime lifetime;
  final Action action;

  TopicPlan(String topic, Fingerprinter ids, Lifetime lifetime, Action action) {
    this.topic = topic;
    this.ids = ids;
    this.lifetime = lifetime;
    this.action = action;
  }
}
