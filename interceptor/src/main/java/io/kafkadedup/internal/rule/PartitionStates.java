package io.kafkadedup.internal.rule;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** A consumer's tracks, by partition. */
final class PartitionStates {
  /** Bounds a consumer whose topics come and go. A track that is dropped reads its mark again. */
  private static final int MOST = 50_000;

  private final Map<Map.Entry<String, Integer>, PartitionState> tracks =
      new LinkedHashMap<>(16, 0.75f, true);
  private final String group;
  private final ConsumerContext terms;
  private String clusterId = "";
  private int cluster;
  private @Nullable PartitionState last;

  PartitionStates(String group, ConsumerContext terms) {
    this.group = group;
    this.terms = terms;
  }

  int cluster() {
    return cluster;
  }

  void useCluster(String id) {
    if (!id.equals(clusterId)) {
      CRC32 crc = new CRC32();
      crc.update(id.getBytes(UTF_8));
      cluster = (int) crc.getValue();
      clusterId = id;
      tracks.clear();
      last = null;
    }
  }

  PartitionState of(String topic, int partition) {
    if (last == null || last.partition != partition || !last.topic.equals(topic)) {
      last = find(topic, partition);
    }
    return last;
  }

  private PartitionState find(String topic, int partition) {
    Map.Entry<String, Integer> key = Map.entry(topic, partition);
    PartitionState track = tracks.get(key);
    if (track == null) {
      track = onlooker(topic, partition);
      tracks.put(key, track);
      if (tracks.size() > MOST) {
        tracks.remove(tracks.keySet().iterator().next());
      }
    }
    return track;
  }

  /** A track that is not kept, to read the mark of a partition that may be another consumer's. */
  PartitionState onlooker(String topic, int partition) {
    return new PartitionState(cluster, topic, partition, group, terms);
  }
}
