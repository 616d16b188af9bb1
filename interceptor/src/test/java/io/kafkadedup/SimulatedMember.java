package io.kafkadedup;

import io.kafkadedup.SimulatedPartition.LogEntry;
import io.kafkadedup.internal.cache.journal.SimulatedTopic.Client;
import io.kafkadedup.internal.wiring.DedupRuntime;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A consumer in a {@link Simulation}, and what it can know of each partition that it has read. */
final class SimulatedMember {
  /** A JVM. It shares nothing with the others but the topic and a shared cache. */
  record Jvm(int number, DedupRuntime runtime, long clockSkewMs, CopyModel copies) {}

  /** A commit that the broker has taken, and of which the interceptor has not heard yet. */
  record CommitCallback(int partition, long offset) {}

  static final class PartitionView {
    /** The records that this consumer was given since it last saw a step back, and failed on. */
    final Set<LogEntry> unhandled = new HashSet<>();

    /** The tombstones that it has delivered and may not have stored. */
    final Set<LogEntry> unstoredTombstones = new HashSet<>();

    long readTo;

    /** Whether it can tell that it may have lost the partition since its last batch. */
    boolean seesInterruption;

    /** Whether the consumer has been through any rebalance since it last read the partition. */
    boolean hasRebalanced;

    /** Whether it has reached the cache since it was given the partition. */
    boolean reachedCache;
  }

  final Jvm jvm;
  final TestConsumer consumer;
  final Client journalClient;
  final long ttlMs;
  final Deque<CommitCallback> callbacks = new ArrayDeque<>();
  private final Map<Integer, PartitionView> views = new TreeMap<>();
  boolean countsRebalances = true;

  SimulatedMember(Jvm jvm, TestConsumer consumer, Client journalClient, long ttlMs) {
    this.jvm = jvm;
    this.consumer = consumer;
    this.journalClient = journalClient;
    this.ttlMs = ttlMs;
  }

  PartitionView view(int partition) {
    return views.computeIfAbsent(partition, number -> new PartitionView());
  }

  Collection<PartitionView> views() {
    return views.values();
  }
}
