package io.kafkadedup.connect;

import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/**
 * Deduplicates a sink connector's records, by the topic, partition and offset that they were
 * consumed from. It ignores a new topic name from an earlier transform: if that routed several
 * topics to one name, their offsets would be mistaken for each other.
 */
final class SinkRecordFilter {
  /** From Connect 3.6. */
  private static final boolean HAS_ORIGINAL_COORDINATES =
      Arrays.stream(SinkRecord.class.getMethods())
          .anyMatch(method -> method.getName().equals("originalTopic"));

  /** A transform is not told its Kafka cluster. */
  private static final String CLUSTER = "connect-sink";

  /**
   * Reading the rebalance MBeans for every record would be slow, and a rebalance takes longer than
   * this.
   */
  private static final long REBALANCE_CHECK_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  private final DedupPipeline pipeline;
  private final HeaderValueEncoder headers = new HeaderValueEncoder(true);
  private final LongSupplier ticker;
  private int lastPartition = -1;
  private long lastOffset;
  private long lastRebalanceCheckNanos;

  SinkRecordFilter(DedupPipeline pipeline, LongSupplier ticker) {
    this.ticker = ticker;
    this.pipeline = pipeline;
  }

  /** Returns null if the record's topic is not selected. */
  @Nullable PartitionBatch deduplicate(SinkRecord record) {
    String topic = HAS_ORIGINAL_COORDINATES ? record.originalTopic() : record.topic();
    int partition =
        HAS_ORIGINAL_COORDINATES ? record.originalKafkaPartition() : record.kafkaPartition();
    long offset = HAS_ORIGINAL_COORDINATES ? record.originalKafkaOffset() : record.kafkaOffset();
    ConsumerRecordView view = new ConsumerRecordView(record, topic, partition, offset, headers);
    PartitionBatch batch = pipeline.newBatch(topic, partition, List.of(view));
    if (batch != null) {
      long now = ticker.getAsLong();
      if (partition != lastPartition
          || offset != lastOffset + 1
          || now - lastRebalanceCheckNanos >= REBALANCE_CHECK_INTERVAL_NANOS) {
        pipeline.checkRebalances();
        lastRebalanceCheckNanos = now;
      }
      lastPartition = partition;
      lastOffset = offset;
      pipeline.setCluster(CLUSTER);
      pipeline.deduplicate(List.of(batch));
    }
    return batch;
  }
}
