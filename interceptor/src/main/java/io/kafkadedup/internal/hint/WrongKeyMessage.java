package io.kafkadedup.internal.hint;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.DuplicateAction;

/** Words the warning that a topic's {@code unique.key} may be losing records. */
final class WrongKeyMessage {
  private WrongKeyMessage() {}

  /** The evidence is whole sentences, and names two records. */
  static String format(DedupSettings settings, PartitionBatch batch, String evidence) {
    Object key = settings.topic(batch.topic()).uniqueKey();
    return UserText.printable(
        String.format(
            "%s may be wrong, and records %s: %s If they are different events, change it. %s=count %s",
            key == null
                ? settings.fullName("locator.class")
                : settings.fullName("unique.key") + "=" + key,
            batch.action() == DuplicateAction.COUNT ? "would be LOST" : "may be getting LOST",
            evidence,
            settings.fullName("action"),
            whatCountDoes(batch.action())));
  }

  private static String whatCountDoes(DuplicateAction current) {
    switch (current) {
      case COUNT:
        return "drops nothing, so keep it meanwhile";
      case TAG:
        return "stops the tagging meanwhile";
      default:
        return "stops the dropping meanwhile";
    }
  }
}
