package io.kafkadedup.internal.rule;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.CRC32;

/** A consumer's tracks, by partition. */
final class Tracks {
  /** Bounds a consumer whose topics come and go. A track that is dropped reads its mark again. */
  private static final int MOST = 50_000;

  private final Map<Map.Entry<String, Integer>, Track> tracks =
      new LinkedHashMap<>(16, 0.75f, true);
  private final String group;
  private final long markTtlMillis;
  private String clusterId = "";
  private int cluster;

  Tracks(String group, long markTtlMillis) {
    this.group = group;
    this.markTtlMillis = markTtlMillis;
  }

  void useCluster(String id) {
    if (!id.equals(clusterId)) {
      CRC32 crc = new CRC32();
      crc.update(id.getBytes(UTF_8));
      cluster = (int) crc.getValue();
      clusterId = id;
      tracks.clear();
    }
  }

  Track of(String topic, int partition) {
    Map.Entry<String, Integer> key = Map.entry(topic, partition);
    Track track = tracks.get(key);
    if (track == null) {
      String name = Integer.toHexString(cluster) + ":" + topic + ":" + partition + ":" + group;
      track = new Track(cluster, name, markTtlMillis);
      tracks.put(key, track);
      if (tracks.size() > MOST) {
        tracks.remove(tracks.keySet().iterator().next());
      }
    }
    return track;
  }
}
