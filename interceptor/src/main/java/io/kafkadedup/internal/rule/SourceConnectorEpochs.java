package io.kafkadedup.internal.rule;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The readings of a source connector's task. Its offsets have no order and it has no commits, so
 * there is no mark. Only the reading's number shows what came first, and all partitions share it.
 */
final class SourceConnectorEpochs {
  private static final int MAX_PARTITIONS = 1000;

  /**
   * The JVM's highest epoch so far. It counts microseconds, so that even a new epoch for each
   * record does not run ahead of the clock.
   */
  private final AtomicLong latestEpoch;

  private final Map<Map.Entry<String, Integer>, ReadEpoch> epochs = new HashMap<>();
  private final PartitionCheckpoint checkpoint = new PartitionCheckpoint();
  private final boolean newEpochPerBatch;
  private long epochNumber;
  private boolean needsNewEpoch = true;

  /** Only a number for each batch tells a redelivery from a claim that was sent twice. */
  SourceConnectorEpochs(AtomicLong latestEpoch, boolean newEpochPerBatch) {
    this.latestEpoch = latestEpoch;
    this.newEpochPerBatch = newEpochPerBatch;
  }

  ReadEpoch epochFor(PartitionClaims partitionClaims, int cluster, long now) {
    boolean hasTombstones = !partitionClaims.tombstones.isEmpty();
    if (needsNewEpoch || hasTombstones || epochs.size() > MAX_PARTITIONS) {
      epochNumber = latestEpoch.updateAndGet(latest -> Math.max(now * 1000, latest + 1));
      epochs.clear();
    }
    needsNewEpoch = hasTombstones || newEpochPerBatch;
    Map.Entry<String, Integer> key = Map.entry(partitionClaims.topic, partitionClaims.partition);
    ReadEpoch epoch = epochs.get(key);
    if (epoch == null || epoch.partitionEpoch.cluster() != cluster) {
      PartitionEpoch partitionEpoch =
          new PartitionEpoch(
              cluster, partitionClaims.topic, partitionClaims.partition, epochNumber);
      epoch = new ReadEpoch(partitionEpoch, false, 0, checkpoint, false);
      epochs.put(key, epoch);
    }
    return epoch;
  }

  /** The notes of some tombstones will never be stored. */
  void onTombstonesDiscarded() {
    checkpoint.tombstonesUnknownBeforeEpoch = latestEpoch.get() + 1;
    needsNewEpoch = true;
  }
}
