package io.kafkadedup.internal.rule;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The readings of a source connector's task. Its offsets have no order and it has no commits, so
 * there is no mark. Only the reading's number shows what came first, and all partitions share it.
 */
final class SourceConnectorEpochs {
  private static final int MOST = 1000;

  /** In microseconds, so that a number for each record does not run ahead of the clock. */
  private static final AtomicLong LATEST = new AtomicLong();

  private final Map<Map.Entry<String, Integer>, ReadEpoch> readings = new HashMap<>();
  private final PartitionCheckpoint before = new PartitionCheckpoint();
  private final boolean numbersEachBatch;
  private long number;
  private boolean spent = true;

  /** Only a number for each batch tells a redelivery from a claim that was sent twice. */
  SourceConnectorEpochs(boolean numbersEachBatch) {
    this.numbersEachBatch = numbersEachBatch;
  }

  ReadEpoch of(PartitionClaims run, int cluster, long now) {
    boolean deletes = !run.tombstones.isEmpty();
    if (spent || deletes || readings.size() > MOST) {
      number = LATEST.updateAndGet(latest -> Math.max(now * 1000, latest + 1));
      readings.clear();
    }
    spent = deletes || numbersEachBatch;
    Map.Entry<String, Integer> key = Map.entry(run.topic, run.partition);
    ReadEpoch reading = readings.get(key);
    if (reading == null || reading.origin.cluster() != cluster) {
      PartitionEpoch origin = new PartitionEpoch(cluster, run.topic, run.partition, number);
      reading = new ReadEpoch(origin, false, 0, before, false);
      readings.put(key, reading);
    }
    return reading;
  }

  /** The notes of some tombstones will never be stored. */
  void loseNotes() {
    before.blindBefore = LATEST.get() + 1;
    spent = true;
  }
}
