package io.kafkadedup.internal.rule;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** One consumer's {@link PartitionState}s, by topic and partition. */
final class PartitionStates {
  /**
   * Bounds a consumer whose topics come and go. An evicted partition reads its checkpoint again.
   */
  private static final int MAX_PARTITIONS = 50_000;

  private final Map<Map.Entry<String, Integer>, PartitionState> states =
      new LinkedHashMap<>(16, 0.75f, true);
  private final String group;
  private final ConsumerContext context;
  private String clusterId = "";
  private int cluster;
  private @Nullable PartitionState last;

  PartitionStates(String group, ConsumerContext context) {
    this.group = group;
    this.context = context;
  }

  int cluster() {
    return cluster;
  }

  void setCluster(String id) {
    if (!id.equals(clusterId)) {
      CRC32 crc = new CRC32();
      crc.update(id.getBytes(UTF_8));
      cluster = (int) crc.getValue();
      clusterId = id;
      states.clear();
      last = null;
    }
  }

  PartitionState get(String topic, int partition) {
    if (last == null || last.partition != partition || !last.topic.equals(topic)) {
      last = find(topic, partition);
    }
    return last;
  }

  private PartitionState find(String topic, int partition) {
    Map.Entry<String, Integer> key = Map.entry(topic, partition);
    PartitionState state = states.get(key);
    if (state == null) {
      state = detachedState(topic, partition);
      states.put(key, state);
      if (states.size() > MAX_PARTITIONS) {
        states.remove(states.keySet().iterator().next());
      }
    }
    return state;
  }

  /** A state that is not kept, for reading the checkpoint of a partition that we may not own. */
  PartitionState detachedState(String topic, int partition) {
    return new PartitionState(cluster, topic, partition, group, context);
  }
}
