package io.kafkadedup.internal.config;

import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.locate.IdScope;
import io.kafkadedup.internal.locate.IgnoredFields;
import io.kafkadedup.internal.locate.UniqueKey;
import io.kafkadedup.spi.IdLocator;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The settings in force for one topic: its {@code topic.NAME.*} overrides over the general ones.
 */
public final class TopicSettings {
  private final @Nullable UniqueKey uniqueKey;
  private final boolean recursive;
  private final IdScope scope;
  private final Duration ttl;
  private final @Nullable Duration window;
  private final DuplicateAction action;

  /** Applies the overrides of each NAME in {@code names}. The first that has a setting wins. */
  TopicSettings(ParsedConfig parsed, List<String> names, IdScope scope) {
    String key = parsed.topicValue(DedupConfigDef.UNIQUE_KEY, names);
    String ignored = parsed.topicValue(DedupConfigDef.IGNORE_FIELDS, names);
    this.uniqueKey =
        key.isEmpty() ? null : UniqueKey.parse(key).ignoring(IgnoredFields.parse(ignored));
    this.recursive =
        parsed.topicValue(DedupConfigDef.STRATEGY, names).equalsIgnoreCase("recursive");
    this.scope = scope;
    this.ttl = DurationParser.parse(parsed.topicValue(DedupConfigDef.TTL, names));
    this.window = DurationParser.parseOptional(parsed.topicValue(DedupConfigDef.WINDOW, names));
    this.action =
        DuplicateAction.valueOf(
            parsed.topicValue(DedupConfigDef.ACTION, names).toUpperCase(Locale.ROOT));
  }

  /**
   * Creates the topic's fingerprinter. Consumers and the commands both get theirs here: if the two
   * differed in any detail, {@code lookup} and {@code forget} would not find what was stored.
   *
   * @param locator the user's {@code locator.class}, which is used if there is no unique.key
   * @return null if there is neither
   */
  public @Nullable Fingerprinter newFingerprinter(
      String namespace, String topic, @Nullable IdLocator locator) {
    if (uniqueKey != null) {
      return Fingerprinter.of(uniqueKey, recursive, namespace, scope, topic).withWindow(window);
    }
    return locator == null
        ? null
        : Fingerprinter.of(locator, namespace, scope, topic).withWindow(window);
  }

  /** Null if {@code locator.class} finds the id, or if the topic has no id source at all. */
  public @Nullable UniqueKey uniqueKey() {
    return uniqueKey;
  }

  public boolean recursive() {
    return recursive;
  }

  public Duration ttl() {
    return ttl;
  }

  /** How far apart the timestamps of two copies may be. Null if timestamps do not matter. */
  public @Nullable Duration window() {
    return window;
  }

  public DuplicateAction action() {
    return action;
  }
}
