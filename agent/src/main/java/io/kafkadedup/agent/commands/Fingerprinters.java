package io.kafkadedup.agent.commands;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.TopicSettings;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.locate.UniqueKey;
import io.kafkadedup.spi.IdLocator;

/** Finds a topic's ids as a consumer with the same settings would. */
final class Fingerprinters {
  private Fingerprinters() {}

  static Fingerprinter of(DedupSettings settings, String namespace, String topic) {
    TopicSettings own = settings.topic(topic);
    UniqueKey key = own.uniqueKey();
    if (key != null) {
      return Fingerprinter.of(key, own.recursive(), namespace, settings.scope(), topic)
          .withWindow(own.window());
    }
    IdLocator locator = settings.newLocator();
    if (locator == null) {
      throw CommandException.usage(
          "Missing setting unique.key: say where the ids of "
              + topic
              + " are, as in --unique-key order.id or --unique-key header:event-id");
    }
    return Fingerprinter.of(locator, namespace, settings.scope(), topic).withWindow(own.window());
  }
}
