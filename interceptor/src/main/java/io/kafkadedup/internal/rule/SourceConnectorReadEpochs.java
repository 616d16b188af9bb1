package io.kafkadedup.internal.rule;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The read epochs of a source connector's task. Source offsets have no order and we see no commits,
 * so there is no checkpoint. Only the epoch shows whether a tombstone came after a first copy: each
 * tombstone gets an epoch of its own, and all source partitions share the numbers.
 */
final class SourceConnectorReadEpochs {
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

  /**
   * Under {@code redelivery=drop} each record needs a new epoch. Otherwise a record that the
   * connector passes again could not be told from a claim that a retried store call sent twice.
   */
  SourceConnectorReadEpochs(AtomicLong latestEpoch, boolean newEpochPerBatch) {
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
      PartitionReadEpoch partitionEpoch =
          new PartitionReadEpoch(
              cluster, partitionClaims.topic, partitionClaims.partition, epochNumber);
      epoch = new ReadEpoch(partitionEpoch, false, 0, checkpoint, false);
      epochs.put(key, epoch);
    }
    return epoch;
  }

  /**
   * Some tombstones will never be stored, so no record with a key is dropped for an earlier claim.
   */
  void onTombstonesDiscarded() {
    checkpoint.tombstonesUnknownBeforeEpoch = latestEpoch.get() + 1;
    needsNewEpoch = true;
  }
}
