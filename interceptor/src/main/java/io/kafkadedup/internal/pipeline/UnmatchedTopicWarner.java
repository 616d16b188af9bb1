package io.kafkadedup.internal.pipeline;

import io.kafkadedup.internal.Suggestions;
import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.TopicNameMatcher;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Warns of settings that name topics which never come.
 *
 * <p>An interceptor is not told its subscription, and learns of a topic from its first record or
 * commit. So a name that is nearly that of a topic gets its warning at once, and any other after a
 * wait, or at the end. Open consumers with equal settings count as one, because an application
 * often gives the same settings to the consumers of all its topics.
 */
final class UnmatchedTopicWarner {
  private static final Logger LOG = LoggerFactory.getLogger(UnmatchedTopicWarner.class);
  private static final long WAIT_FOR_ANY = Duration.ofMinutes(1).toMillis();
  private static final long WAIT_FOR_EACH = Duration.ofMinutes(5).toMillis();
  private static final int MOST_NAMED = 5;
  private static final Map<String, UnmatchedTopicWarner> OPEN = new HashMap<>();

  private final String key;
  private int users;

  /** The names in per-topic settings that have neither met a topic nor had a warning. */
  private final Set<String> awaited;

  private final Set<String> doubtedItems = new HashSet<>();
  private final Set<String> someTopics = new TreeSet<>();
  private boolean awaitsFiltered = true;
  private long since;
  private volatile long nextCheck = Long.MAX_VALUE;

  private UnmatchedTopicWarner(String key, DedupSettings settings) {
    this.key = key;
    this.awaited = new TreeSet<>(settings.namedTopics());
  }

  /** Each call needs one of {@link #leave}. */
  static UnmatchedTopicWarner join(DedupSettings settings) {
    synchronized (OPEN) {
      UnmatchedTopicWarner shared =
          OPEN.computeIfAbsent(settings.toString(), k -> new UnmatchedTopicWarner(k, settings));
      shared.users++;
      return shared;
    }
  }

  synchronized void met(String topic, boolean filtered, DedupSettings settings, long now) {
    if (someTopics.isEmpty()) {
      since = now;
      nextCheck = now + WAIT_FOR_ANY;
    }
    if (someTopics.size() < MOST_NAMED) {
      someTopics.add(topic);
    }
    awaitsFiltered &= !filtered;
    for (String item : settings.nearlySelecting(topic)) {
      if (someTopics.stream().noneMatch(item::equals) && doubtedItems.add(item)) {
        awaitsFiltered = false;
        warn(
            "Topic %s is not filtered: %s has %s, which must match the whole name as a regular"
                + " expression. Did you mean %1$s?",
            topic, settings.spell("topics"), item);
      }
    }
    List<String> names = settings.namesOf(topic);
    if (names.isEmpty()) {
      for (String name : Set.copyOf(awaited)) {
        if (Suggestions.isSlipFor(name, topic) && awaited.remove(name)) {
          warn(
              "The settings %s.* have met no topic, and do not apply to %s. Did you mean %s.*?",
              settings.spell("topic." + name), topic, settings.spell("topic." + topic));
        }
      }
    } else if (settings.selectsTopic(topic)) {
      awaited.removeAll(names);
    } else if (TopicNameMatcher.isSurelyOf(names.get(0), topic) && awaited.removeAll(names)) {
      warn(
          "The settings of topic %s have no effect, because %s leaves it out.",
          topic, settings.spell("topics"));
    }
  }

  /** Cheap enough for every batch. */
  void check(DedupSettings settings, LongSupplier clock) {
    if (nextCheck != Long.MAX_VALUE && clock.getAsLong() >= nextCheck) {
      synchronized (this) {
        boolean last = clock.getAsLong() - since >= WAIT_FOR_EACH;
        nextCheck = last ? Long.MAX_VALUE : since + WAIT_FOR_EACH;
        report(settings, last);
      }
    }
  }

  void leave(DedupSettings settings) {
    synchronized (OPEN) {
      if (--users > 0) {
        return;
      }
      OPEN.remove(key);
    }
    report(settings, true);
  }

  private synchronized void report(DedupSettings settings, boolean last) {
    if (someTopics.isEmpty()) {
      return;
    }
    String read = String.join(", ", someTopics) + (someTopics.size() < MOST_NAMED ? "" : ", ...");
    if (awaitsFiltered) {
      awaitsFiltered = false;
      warn(
          "No topic that was read so far is filtered, so duplicates pass. Read: %s. Check %s and %s.",
          read, settings.spell("topics"), settings.spell("unique.key"));
    }
    if (last) {
      for (String name : awaited) {
        warn(
            "The settings %s.* have met no topic so far. Read: %s. Check the topic's name.",
            settings.spell("topic." + name), read);
      }
      awaited.clear();
    }
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private static void warn(String format, Object... arguments) {
    LOG.warn("{}", UserText.printable(String.format(format, arguments)));
  }
}
