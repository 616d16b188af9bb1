package io.kafkadedup.connect;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DuplicateAction;
import io.kafkadedup.internal.config.RedeliveryMode;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import java.util.List;
import java.util.UUID;
import java.util.function.LongSupplier;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deduplicates a source connector's records, by their source partition and offset.
 *
 * <p>No record is dropped for a first copy on another Kafka cluster, and this class makes up
 * cluster names to use that. All sources share one name, so that a sink in the same namespace does
 * not take a record for a copy of what the source sent. A record without an offset uses a name of
 * this task's own: a task that died may have claimed it without sending it, so only this task's
 * claims may count.
 */
final class SourceRecordFilter {

  private static final String SOURCE_CLUSTER = "connect-source";
  private static final Logger LOG = LoggerFactory.getLogger(Deduplicate.class);

  private final String taskCluster = UUID.randomUUID().toString();
  private final DedupPipeline pipeline;
  private final HeaderValueEncoder headers = new HeaderValueEncoder(false);
  private final boolean dropsRetries;
  private final SyntheticOffsets syntheticOffsets;
  private boolean warned;

  SourceRecordFilter(DedupPipeline pipeline, RedeliveryMode redelivery, LongSupplier ticker) {
    this.pipeline = pipeline;
    this.dropsRetries = redelivery == RedeliveryMode.DROP;
    this.syntheticOffsets = new SyntheticOffsets(ticker);
  }

  /** Returns null if the record's topic is not selected. */
  @Nullable PartitionBatch deduplicate(SourceRecord record) {
    int partition = SourceOffsetHasher.partition(record.sourcePartition());
    PartitionBatch batch =
        newBatch(record, partition, SourceOffsetHasher.offset(record.sourceOffset()));
    if (batch == null) {
      return null;
    }
    warnOnce(batch);
    if (dropsRetries || SourceOffsetHasher.isOffset(record.sourceOffset())) {
      pipeline.setCluster(SOURCE_CLUSTER);
      pipeline.deduplicateFromSource(batch);
      return batch;
    }
    PartitionBatch numbered =
        requireNonNull(newBatch(record, partition, syntheticOffsets.offsetFor(record, batch)));
    pipeline.setCluster(taskCluster);
    pipeline.deduplicateFromSource(numbered);
    syntheticOffsets.onReturned();
    return numbered;
  }

  private @Nullable PartitionBatch newBatch(SourceRecord record, int partition, long offset) {
    // A later transform may be the one that names the topic.
    String topic = requireNonNullElse(record.topic(), "");
    ConsumerRecordView view = new ConsumerRecordView(record, topic, partition, offset, headers);
    return pipeline.newBatch(topic, partition, List.of(view));
  }

  private void warnOnce(PartitionBatch batch) {
    if (!warned && batch.action() == DuplicateAction.DROP) {
      warned = true;
      LOG.warn(
          "Dropping duplicates in a source connector can lose a record: one that was checked but"
              + " never reached Kafka, and comes back with another source offset, is taken for a"
              + " copy of itself. action=tag loses nothing.");
    }
  }
}
