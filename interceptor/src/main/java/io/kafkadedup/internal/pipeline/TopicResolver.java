package io.kafkadedup.internal.pipeline;

import io.kafkadedup.internal.SharedRegistry;
import io.kafkadedup.internal.SharedRegistry.SharedReference;
import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.batch.ResolvedTopic;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.JournalSettings;
import io.kafkadedup.internal.config.TopicNameMatcher;
import io.kafkadedup.internal.config.TopicSettings;
import io.kafkadedup.internal.hint.UnmatchedTopicWarner;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.locate.UniqueKey;
import io.kafkadedup.internal.rule.ExpiryPolicy;
import io.kafkadedup.spi.IdLocator;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Works out whether and how each topic is filtered when its first record or commit comes, and logs
 * it.
 */
public final class TopicResolver {
  private static final Logger LOG = LoggerFactory.getLogger(TopicResolver.class);

  /** Bounds a consumer whose topics come and go. */
  private static final int MAX_TOPICS = 10_000;

  private final Map<String, Optional<ResolvedTopic>> topics = new HashMap<>();
  private final DedupSettings settings;

  /** What the fingerprints cover: the configured namespace, or a random one for a private cache. */
  public final String namespace;

  private final @Nullable IdLocator locator;
  private final @Nullable String journalTopic;
  private final LongSupplier clock;

  /** Each NAME of {@code topic.NAME.*} for which a topic with exactly that name has been seen. */
  private final Set<String> namesWithExactTopic = new HashSet<>();

  /**
   * The topics that use the settings of a NAME which matches only loosely, as {@code order.events}
   * matches {@code Order-Events}. They lose those settings if the exact topic appears.
   */
  private final Map<String, String> inexactNameByTopic = new HashMap<>();

  private final SharedRegistry<String, UnmatchedTopicWarner> warners;

  /** Null until the first topic, so that a consumer that never reads takes no part. */
  private @Nullable SharedReference<UnmatchedTopicWarner> warner;

  public TopicResolver(
      DedupSettings settings,
      String namespace,
      SharedRegistry<String, UnmatchedTopicWarner> warners,
      LongSupplier clock) {
    this.warners = warners;
    this.clock = clock;
    this.settings = settings;
    this.namespace = namespace;
    this.locator = settings.newLocator();
    this.journalTopic = settings.hasJournal() ? settings.journal().topic() : null;
  }

  boolean isJournal(String topic) {
    return topic.equals(journalTopic);
  }

  /** Null if the topic is not selected. */
  public @Nullable ResolvedTopic get(String topic) {
    if (topics.size() > MAX_TOPICS) {
      topics.clear();
    }
    if (warner == null) {
      warner = warners.acquire(settings.toString(), () -> new UnmatchedTopicWarner(settings));
    }
    UnmatchedTopicWarner unmatchedTopics = warner.get();
    Optional<ResolvedTopic> resolved = topics.get(topic);
    if (resolved == null) {
      resolved = resolve(topic);
      topics.put(topic, resolved);
      unmatchedTopics.onNewTopic(topic, resolved.isPresent(), settings, clock.getAsLong());
    }
    unmatchedTopics.maybeWarn(settings, clock);
    return resolved.orElse(null);
  }

  public void close() {
    if (warner != null && warner.release()) {
      warner.get().onLastClose(settings);
    }
    warner = null;
  }

  private Optional<ResolvedTopic> resolve(String topic) {
    String shown = UserText.printable(topic);
    if (topic.equals(journalTopic)) {
      LOG.warn(
          "The consumer subscribes to its own journal, {}. The journal's records are hidden from the"
              + " application, and other records there are not filtered. Narrow the subscription's pattern, or choose another {}",
          shown,
          settings.fullName("journal.topic"));
      return Optional.empty();
    } else if (journalTopic != null && topic.startsWith(JournalSettings.TOPIC_PREFIX)) {
      // If two groups each filtered the other's journal, every write would cause another, for ever.
      LOG.info("Topic {} is not filtered: it is another group's journal", shown);
      return Optional.empty();
    } else if (!settings.selectsTopic(topic)) {
      LOG.info(
          "Topic {} is not filtered: {} does not match it", shown, settings.fullName("topics"));
      return Optional.empty();
    }
    TopicSettings topicSettings = settingsOf(topic);
    UniqueKey key = topicSettings.uniqueKey();
    Fingerprinter fingerprinter = topicSettings.newFingerprinter(namespace, topic, locator);
    if (fingerprinter == null && !settings.isOnce()) {
      LOG.info("Topic {} is not filtered: it has no {}", shown, settings.fullName("unique.key"));
      return Optional.empty();
    }
    LOG.info(
        "Topic {} is {} by {}, with action={}",
        shown,
        settings.isOnce() ? "guarded" : "filtered",
        fingerprinter == null
            ? "position"
            : key == null ? settings.fullName("locator.class") : UserText.printable(key.toString()),
        topicSettings.action().name().toLowerCase(Locale.ROOT));
    Duration window = topicSettings.window();
    ExpiryPolicy expiryPolicy =
        new ExpiryPolicy(
            topicSettings.ttl().toMillis(),
            settings.cache().clearIntervalMs(),
            window == null ? ExpiryPolicy.NO_WINDOW : window.toMillis());
    return Optional.of(
        new ResolvedTopic(
            topic,
            fingerprinter == null ? Fingerprinter.forOnceEntries(namespace) : fingerprinter,
            expiryPolicy,
            topicSettings.action()));
  }

  private TopicSettings settingsOf(String topic) {
    List<String> names = settings.settingNamesFor(topic);
    if (names.isEmpty() || TopicNameMatcher.isExactMatch(names.get(0), topic)) {
      namesWithExactTopic.addAll(names);
      inexactNameByTopic.forEach(
          (other, name) -> {
            if (names.contains(name)) {
              topics.remove(other);
            }
          });
      inexactNameByTopic.values().removeAll(names);
    } else if (namesWithExactTopic.contains(names.get(0))) {
      return settings.topicDefaults();
    } else {
      inexactNameByTopic.put(topic, names.get(0));
      LOG.warn(
          "Applying {}.* to topic {}, because the names differ only in case and punctuation. To prevent"
              + " this, set any {}.* setting",
          UserText.printable(settings.fullName("topic." + names.get(0))),
          UserText.printable(topic),
          UserText.printable(settings.fullName("topic." + topic)));
    }
    return settings.topic(topic);
  }
}
