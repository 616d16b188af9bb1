package io.kafkadedup.connect;

import io.kafkadedup.internal.Pipeline;
import io.kafkadedup.internal.Slice;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/**
 * Judges a sink's records by where they were read. That topic also selects and scopes: under a name
 * that a router gave to several topics, their offsets would be mistaken for each other.
 */
final class SinkSide {
  /** From Connect 3.6. */
  private static final boolean KNOWS_ORIGINAL =
      Arrays.stream(SinkRecord.class.getMethods())
          .anyMatch(method -> method.getName().equals("originalTopic"));

  /** A transform is not told its Kafka cluster. */
  private static final String CLUSTER = "connect-sink";

  private final Pipeline pipeline;
  private final HeaderBytes headers = new HeaderBytes(true);

  SinkSide(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  /** Returns null if the record's topic is not selected. */
  @Nullable Slice judge(SinkRecord record) {
    String topic = KNOWS_ORIGINAL ? record.originalTopic() : record.topic();
    int partition = KNOWS_ORIGINAL ? record.originalKafkaPartition() : record.kafkaPartition();
    long offset = KNOWS_ORIGINAL ? record.originalKafkaOffset() : record.kafkaOffset();
    RecordView view = new RecordView(record, topic, partition, offset, headers);
    Slice slice = pipeline.slice(topic, partition, true, List.of(view));
    if (slice != null) {
      pipeline.useCluster(CLUSTER);
      pipeline.judge(List.of(slice));
    }
    return slice;
  }
}
