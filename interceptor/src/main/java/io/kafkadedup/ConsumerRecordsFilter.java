package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DuplicateAction;
import io.kafkadedup.internal.config.JournalSettings;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Headers;

/** Takes a consumer's batch through the pipeline, and drops or tags its duplicates. */
final class ConsumerRecordsFilter {
  /** From kafka-clients 4.0. */
  private static final boolean HAS_NEXT_OFFSETS =
      Arrays.stream(ConsumerRecords.class.getMethods())
          .anyMatch(method -> method.getName().equals("nextOffsets"));

  private ConsumerRecordsFilter() {}

  static <K, V> ConsumerRecords<K, V> filter(DedupPipeline pipeline, ConsumerRecords<K, V> polled) {
    List<PartitionBatch> batches = new ArrayList<>();
    boolean drops = false;
    for (TopicPartition partition : polled.partitions()) {
      PartitionBatch batch =
          pipeline.newBatch(partition.topic(), partition.partition(), polled.records(partition));
      drops |= pipeline.isJournal(partition.topic());
      if (batch != null) {
        batches.add(batch);
      }
    }
    if (!batches.isEmpty()) {
      pipeline.checkRebalances();
      pipeline.deduplicate(batches);
    }
    for (PartitionBatch batch : batches) {
      drops |= drops(batch);
      if (batch.action() == DuplicateAction.TAG) {
        tag(batch);
      }
    }
    return drops ? withoutDuplicates(pipeline, polled, batches) : polled;
  }

  private static boolean drops(PartitionBatch batch) {
    return batch.action() == DuplicateAction.DROP && batch.count(RecordOutcome.DUPLICATE) > 0;
  }

  private static void tag(PartitionBatch batch) {
    for (int i = 0; i < batch.size(); i++) {
      Headers headers = batch.record(i).headers();
      // The record may already have this header, as when it was mirrored. Remove it, so that it is
      // not taken for our verdict.
      if (headers.lastHeader(PartitionBatch.DUPLICATE_HEADER) != null) {
        headers.remove(PartitionBatch.DUPLICATE_HEADER);
      }
      if (batch.outcome(i) == RecordOutcome.DUPLICATE) {
        headers.add(PartitionBatch.DUPLICATE_HEADER, batch.firstCopy(i).toString().getBytes(UTF_8));
      }
    }
  }

  @SuppressWarnings("removal") // The only constructor before 4.0.
  private static <K, V> ConsumerRecords<K, V> withoutDuplicates(
      DedupPipeline pipeline, ConsumerRecords<K, V> polled, List<PartitionBatch> batches) {
    Map<TopicPartition, PartitionBatch> byPartition = new HashMap<>();
    batches.forEach(
        batch -> byPartition.put(new TopicPartition(batch.topic(), batch.partition), batch));
    Map<TopicPartition, List<ConsumerRecord<K, V>>> kept = new LinkedHashMap<>();
    for (TopicPartition partition : polled.partitions()) {
      PartitionBatch batch = byPartition.get(partition);
      List<ConsumerRecord<K, V>> records = polled.records(partition);
      boolean journal = pipeline.isJournal(partition.topic());
      // A fresh list, filled by index: OpenTelemetry's agent traces the iterators of Kafka's own.
      List<ConsumerRecord<K, V>> keep = new ArrayList<>(records.size());
      for (int i = 0; i < records.size(); i++) {
        boolean hidden =
            batch == null
                ? journal && records.get(i).headers().lastHeader(JournalSettings.HEADER) != null
                : drops(batch) && batch.outcome(i) == RecordOutcome.DUPLICATE;
        if (!hidden) {
          keep.add(records.get(i));
        }
      }
      // ConsumerRecords.isEmpty() looks at the map's keys, so leave out a partition with no
      // records.
      if (!keep.isEmpty()) {
        kept.put(partition, keep);
      }
    }
    return HAS_NEXT_OFFSETS
        ? new ConsumerRecords<>(kept, polled.nextOffsets())
        : new ConsumerRecords<>(kept);
  }
}
