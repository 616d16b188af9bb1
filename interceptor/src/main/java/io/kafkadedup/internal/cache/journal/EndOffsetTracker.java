package io.kafkadedup.internal.cache.journal;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * Fetches the end offsets of the journal partitions, and keeps track of which of them answer. One
 * that does not is asked less often, so that it holds up no other. For the reader's thread only.
 */
final class EndOffsetTracker {
  /** A shorter silence is usual while a leader is elected, and is not reported. */
  private static final long MAX_SILENCE_MS = 5_000;

  private static final class JournalPartitionState {
    final BackoffTimer backoff = new BackoffTimer();
    final BackoffTimer silenceTimer = new BackoffTimer();
    long endOffset;
    boolean isAnswering = true;
  }

  private final Map<Integer, JournalPartitionState> states = new HashMap<>();
  private final JournalClient client;
  private final JournalMonitor monitor;
  private final LongSupplier clock;

  EndOffsetTracker(JournalClient client, JournalMonitor monitor, LongSupplier clock) {
    this.client = client;
    this.monitor = monitor;
    this.clock = clock;
  }

  /** Returns the end offsets of those journal partitions that were asked now, and answered. */
  Map<Integer, Long> fetch(Set<Integer> journalPartitions, long now) {
    for (Integer known : Set.copyOf(states.keySet())) {
      if (!journalPartitions.contains(known)) {
        monitor.onSuccess(stateOf(known));
        states.remove(known);
      }
    }
    Set<Integer> asked = new HashSet<>(journalPartitions);
    asked.removeIf(journalPartition -> !mayAsk(journalPartition, now));
    Map<Integer, Long> endOffsets = asked.isEmpty() ? Map.of() : client.endOffsets(asked);
    for (int journalPartition : asked) {
      Long endOffset = endOffsets.get(journalPartition);
      if (endOffset == null) {
        onUnanswered(journalPartition, now);
      } else {
        JournalPartitionState state = stateOf(journalPartition);
        state.endOffset = endOffset;
        state.isAnswering = true;
        state.backoff.reset();
        monitor.onSuccess(state);
      }
    }
    return endOffsets;
  }

  private void onUnanswered(int journalPartition, long now) {
    JournalPartitionState state = stateOf(journalPartition);
    RuntimeException failure = JournalErrors.unanswered(journalPartition);
    if (state.isAnswering) {
      state.isAnswering = false;
      state.silenceTimer.start(now, MAX_SILENCE_MS);
    } else if (state.silenceTimer.remainingMs(now) == 0) {
      monitor.onFailure(state, failure);
    }
    // The time that the call has taken must not count as part of the pause.
    state.backoff.backOff(clock.getAsLong(), failure);
  }

  boolean mayAsk(int journalPartition, long now) {
    JournalPartitionState state = states.get(journalPartition);
    return state == null || state.backoff.remainingMs(now) == 0;
  }

  boolean isAnswering(int journalPartition) {
    return stateOf(journalPartition).isAnswering;
  }

  /** As it was last fetched, or 0. */
  long endOffset(int journalPartition) {
    return stateOf(journalPartition).endOffset;
  }

  private JournalPartitionState stateOf(int journalPartition) {
    return states.computeIfAbsent(journalPartition, absent -> new JournalPartitionState());
  }
}
