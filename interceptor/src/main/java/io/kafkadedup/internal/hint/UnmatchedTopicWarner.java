package io.kafkadedup.internal.hint;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.Suggestions;
import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.NamePatterns;
import io.kafkadedup.internal.config.TopicNameMatcher;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Warns if {@code topics} or {@code topic.NAME.*} names a topic that is never consumed, as after a
 * typo.
 *
 * <p>An interceptor is not told its subscription, and learns of a topic only from its first record
 * or commit. So a name that is nearly that of a consumed topic gets its warning at once, and any
 * other after some minutes or at close. Consumers with equal settings share one instance, because
 * an application often gives the same settings to the consumers of all its topics.
 */
public final class UnmatchedTopicWarner {
  private static final Logger LOG = LoggerFactory.getLogger(UnmatchedTopicWarner.class);
  private static final long NO_FILTERED_TOPIC_DELAY_MS = Duration.ofMinutes(1).toMillis();
  private static final long UNMATCHED_NAME_DELAY_MS = Duration.ofMinutes(5).toMillis();
  private static final int MAX_TOPICS_LISTED = 5;

  /** Each NAME of {@code topic.NAME.*} that has matched no topic yet, and has had no warning. */
  @GuardedBy("this")
  private final Set<String> unmatchedNames;

  @GuardedBy("this")
  private final Set<String> warnedPatterns = new HashSet<>();

  @GuardedBy("this")
  private final Set<String> exampleTopics = new TreeSet<>();

  @GuardedBy("this")
  private boolean noTopicFiltered = true;

  @GuardedBy("this")
  private long firstTopicTimeMs;

  private volatile long nextCheckMs = Long.MAX_VALUE;

  public UnmatchedTopicWarner(DedupSettings settings) {
    this.unmatchedNames = new TreeSet<>(settings.parsed().topics());
  }

  public synchronized void onNewTopic(
      String topic, boolean filtered, DedupSettings settings, long now) {
    if (exampleTopics.isEmpty()) {
      firstTopicTimeMs = now;
      nextCheckMs = now + NO_FILTERED_TOPIC_DELAY_MS;
    }
    if (exampleTopics.size() < MAX_TOPICS_LISTED) {
      exampleTopics.add(topic);
    }
    noTopicFiltered &= !filtered;
    NamePatterns patterns = settings.topics();
    List<String> nearMisses =
        patterns == null ? List.of() : PatternNearMisses.find(patterns, topic);
    for (String item : nearMisses) {
      if (exampleTopics.stream().noneMatch(item::equals) && warnedPatterns.add(item)) {
        noTopicFiltered = false;
        warn(
            "Topic %s is not filtered: %s has %s, which must match the whole name as a regular"
                + " expression. Did you mean %1$s?",
            topic, settings.fullName("topics"), item);
      }
    }
    List<String> names = settings.settingNamesFor(topic);
    if (names.isEmpty()) {
      for (String name : Set.copyOf(unmatchedNames)) {
        if (Suggestions.isLikelyTypoOf(name, topic) && unmatchedNames.remove(name)) {
          warn(
              "%s.* matches no consumed topic, and does not apply to %s. Did you mean %s.*?",
              settings.fullName("topic." + name), topic, settings.fullName("topic." + topic));
        }
      }
    } else if (settings.selectsTopic(topic)) {
      unmatchedNames.removeAll(names);
    } else if (TopicNameMatcher.isExactMatch(names.get(0), topic)
        && unmatchedNames.removeAll(names)) {
      warn(
          "The settings of topic %s have no effect, because %s leaves it out.",
          topic, settings.fullName("topics"));
    }
  }

  /** Cheap enough for every batch. */
  public void maybeWarn(DedupSettings settings, LongSupplier clock) {
    if (nextCheckMs != Long.MAX_VALUE && clock.getAsLong() >= nextCheckMs) {
      synchronized (this) {
        boolean last = clock.getAsLong() - firstTopicTimeMs >= UNMATCHED_NAME_DELAY_MS;
        nextCheckMs = last ? Long.MAX_VALUE : firstTopicTimeMs + UNMATCHED_NAME_DELAY_MS;
        warnOfUnmatched(settings, last);
      }
    }
  }

  /** The last consumer with these settings has closed, so no further topic will come. */
  public void onLastClose(DedupSettings settings) {
    warnOfUnmatched(settings, true);
  }

  private synchronized void warnOfUnmatched(DedupSettings settings, boolean last) {
    if (exampleTopics.isEmpty()) {
      return;
    }
    String read =
        String.join(", ", exampleTopics)
            + (exampleTopics.size() < MAX_TOPICS_LISTED ? "" : ", ...");
    if (noTopicFiltered) {
      noTopicFiltered = false;
      warn(
          "No topic consumed so far is filtered, so duplicates pass. Consumed: %s. Check %s and %s.",
          read, settings.fullName("topics"), settings.fullName("unique.key"));
    }
    if (last) {
      for (String name : unmatchedNames) {
        warn(
            "%s.* matches no consumed topic so far. Consumed: %s. Check the topic's name.",
            settings.fullName("topic." + name), read);
      }
      unmatchedNames.clear();
    }
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private static void warn(String format, Object... arguments) {
    LOG.warn("{}", UserText.printable(String.format(format, arguments)));
  }
}
