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
 * Judges a sink's records by where they were read. That topic also selects and scopes: under a name
 * that a router gave to several topics, their offsets would be mistaken for each other.
 */
final class SinkRecordFilter {
  /** From Connect 3.6. */
  private static final boolean KNOWS_ORIGINAL =
      Arrays.stream(SinkRecord.class.getMethods())
          .anyMatch(method -> method.getName().equals("originalTopic"));

  /** A transform is not told its Kafka cluster. */
  private static final String CLUSTER = "connect-sink";

  /** A rebalance takes longer than this. Reading the counts for every record would be slow. */
  private static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  private final DedupPipeline pipeline;
  private final HeaderValueEncoder headers = new HeaderValueEncoder(true);
  private final LongSupplier ticker;
  private int lastPartition = -1;
  private long lastOffset;
  private long checked;

  SinkRecordFilter(DedupPipeline pipeline, LongSupplier ticker) {
    this.ticker = ticker;
    this.pipeline = pipeline;
  }

  /** Returns null if the record's topic is not selected. */
  @Nullable PartitionBatch judge(SinkRecord record) {
    String topic = KNOWS_ORIGINAL ? record.originalTopic() : record.topic();
    int partition = KNOWS_ORIGINAL ? record.originalKafkaPartition() : record.kafkaPartition();
    long offset = KNOWS_ORIGINAL ? record.originalKafkaOffset() : record.kafkaOffset();
    ConsumerRecordView view = new ConsumerRecordView(record, topic, partition, offset, headers);
    PartitionBatch slice = pipeline.slice(topic, partition, true, List.of(view));
    if (slice != null) {
      long now = ticker.getAsLong();
      if (partition != lastPartition || offset != lastOffset + 1 || now - checked >= CHECK_NANOS) {
        pipeline.checkRebalances();
        checked = now;
      }
      lastPartition = partition;
      lastOffset = offset;
      pipeline.useCluster(CLUSTER);
      pipeline.judge(List.of(slice));
    }
    return slice;
  }
}
