package io.kafkadedup.agent.commands;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.TopicSettings;
import io.kafkadedup.internal.locate.Fingerprinter;

/** Finds a topic's ids as a consumer with the same settings would. */
final class Fingerprinters {
  private Fingerprinters() {}

  static Fingerprinter of(DedupSettings settings, String namespace, String topic) {
    TopicSettings own = settings.topic(topic);
    Fingerprinter fingerprinter =
        own.newFingerprinter(
            namespace, topic, own.uniqueKey() == null ? settings.newLocator() : null);
    if (fingerprinter == null) {
      throw CommandException.usage(
          "Missing setting unique.key: say where the ids of "
              + topic
              + " are, as in --unique-key order.id or --unique-key header:event-id");
    }
    return fingerprinter;
  }
}
