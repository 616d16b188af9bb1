package io.kafkadedup.internal.rule;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/** What the rule remembers for a whole JVM, and so beyond a consumer's close. Thread-safe. */
public final class JvmRuleState {
  private static final int MAX_ENTRIES = 10_000;

  private final Random random;

  /**
   * It counts microseconds, so that even a new epoch for each record does not run ahead of the
   * clock.
   */
  private final AtomicLong latestSourceEpoch = new AtomicLong();

  /** Each is a group and a topic. */
  @GuardedBy("this")
  private final Set<List<String>> withCommits = new LinkedHashSet<>();

  /** By namespace. */
  @GuardedBy("this")
  private final Map<String, Long> lastFailureMs = new LinkedHashMap<>();

  public JvmRuleState(Random random) {
    this.random = random;
  }

  int nextRandom(int bound) {
    return random.nextInt(bound);
  }

  long nextSourceEpoch(long now) {
    return latestSourceEpoch.updateAndGet(latest -> Math.max(now * 1000, latest + 1));
  }

  synchronized void onCommit(String group, String topic) {
    withCommits.add(List.of(group, topic));
    removeOldest(withCommits);
  }

  synchronized boolean hasSeenCommit(String group, String topic) {
    return withCommits.contains(List.of(group, topic));
  }

  synchronized void onCacheFailure(String namespace, long now) {
    lastFailureMs.put(namespace, now);
    removeOldest(lastFailureMs.keySet());
  }

  synchronized boolean hasCacheFailedSince(String namespace, long timeMs) {
    return lastFailureMs.getOrDefault(namespace, Long.MIN_VALUE) >= timeMs;
  }

  private static void removeOldest(Set<?> entries) {
    if (entries.size() > MAX_ENTRIES) {
      entries.remove(entries.iterator().next());
    }
  }
}
