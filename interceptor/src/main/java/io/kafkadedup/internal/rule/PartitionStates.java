package io.kafkadedup.internal.rule;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One consumer's {@link PartitionState}s, by topic and partition. */
final class PartitionStates {
  /**
   * Bounds a consumer whose topics come and go. An evicted partition reads its checkpoint again.
   */
  private static final int MAX_PARTITIONS = 50_000;

  private final Map<Map.Entry<String, Integer>, PartitionState> states =
      new LinkedHashMap<>(16, 0.75f, true);

  /** What {@link #storedState} has read during the current poll. */
  private final Map<Map.Entry<String, Integer>, PartitionState> storedStates = new HashMap<>();

  private final ConsumerContext context;
  private final RetryingStoreClient client;
  private final EpochArchive archive;
  private int cluster;
  private @Nullable PartitionState last;

  PartitionStates(ConsumerContext context, RetryingStoreClient client, EpochArchive archive) {
    this.context = context;
    this.client = client;
    this.archive = archive;
  }

  void setCluster(int hash) {
    if (hash != cluster) {
      cluster = hash;
      states.clear();
      last = null;
    }
  }

  Collection<PartitionState> all() {
    return states.values();
  }

  PartitionState get(String topic, int partition) {
    if (last == null || last.partition != partition || !last.topic.equals(topic)) {
      last = states.computeIfAbsent(Map.entry(topic, partition), this::newState);
      if (states.size() > MAX_PARTITIONS) {
        states.remove(states.keySet().iterator().next());
      }
    }
    return last;
  }

  /**
   * The state of a partition that we may not own, as the store has it. Only a local cache needs it,
   * so the extra call is cheap.
   */
  PartitionState storedState(PartitionReadEpoch of) {
    return storedStates.computeIfAbsent(
        Map.entry(of.topic(), of.partition()),
        key -> {
          PartitionState state = newState(key);
          client.execute(List.of(state.newRead(CheckpointUpdate.NO_OFFSET)), false);
          return state;
        });
  }

  void clearStoredStates() {
    storedStates.clear();
  }

  private PartitionState newState(Map.Entry<String, Integer> key) {
    return new PartitionState(
        new PartitionReadEpoch(cluster, key.getKey(), key.getValue(), 0), context, this, archive);
  }
}
