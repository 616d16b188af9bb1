package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DuplicateAction;
import io.kafkadedup.internal.config.JournalSettings;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.util.ArrayList;
import java.util.Arrays;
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

  static <K, V> ConsumerRecords<K, V> filter(DedupPipeline pipeline, ConsumerRecords<K, V> batch) {
    Map<TopicPartition, PartitionBatch> slices = new LinkedHashMap<>();
    boolean drops = false;
    for (TopicPartition at : batch.partitions()) {
      PartitionBatch slice = pipeline.slice(at.topic(), at.partition(), true, batch.records(at));
      drops |= pipeline.isJournal(at.topic());
      if (slice != null) {
        slices.put(at, slice);
      }
    }
    if (!slices.isEmpty()) {
      pipeline.checkRebalances();
      pipeline.judge(new ArrayList<>(slices.values()));
    }
    for (PartitionBatch slice : slices.values()) {
      drops |= drops(slice);
      if (slice.action() == DuplicateAction.TAG) {
        tag(slice);
      }
    }
    return drops ? withoutDuplicates(pipeline, batch, slices) : batch;
  }

  private static boolean drops(PartitionBatch slice) {
    return slice.action() == DuplicateAction.DROP && slice.count(RecordOutcome.DUPLICATE) > 0;
  }

  private static void tag(PartitionBatch slice) {
    for (int i = 0; i < slice.size(); i++) {
      Headers headers = slice.record(i).headers();
      // A tag that came with the record, as through a mirror, must not pass for ours.
      if (headers.lastHeader(PartitionBatch.TAG) != null) {
        headers.remove(PartitionBatch.TAG);
      }
      if (slice.outcome(i) == RecordOutcome.DUPLICATE) {
        headers.add(PartitionBatch.TAG, slice.first(i).toString().getBytes(UTF_8));
      }
    }
  }

  @SuppressWarnings("removal") // The only constructor before 4.0.
  private static <K, V> ConsumerRecords<K, V> withoutDuplicates(
      DedupPipeline pipeline,
      ConsumerRecords<K, V> batch,
      Map<TopicPartition, PartitionBatch> slices) {
    Map<TopicPartition, List<ConsumerRecord<K, V>>> kept = new LinkedHashMap<>();
    for (TopicPartition at : batch.partitions()) {
      PartitionBatch slice = slices.get(at);
      List<ConsumerRecord<K, V>> records = batch.records(at);
      boolean journal = pipeline.isJournal(at.topic());
      // A fresh list, filled by index: OpenTelemetry's agent traces the iterators of Kafka's own.
      List<ConsumerRecord<K, V>> keep = new ArrayList<>(records.size());
      for (int i = 0; i < records.size(); i++) {
        boolean hidden =
            slice == null
                ? journal && records.get(i).headers().lastHeader(JournalSettings.HEADER) != null
                : drops(slice) && slice.outcome(i) == RecordOutcome.DUPLICATE;
        if (!hidden) {
          keep.add(records.get(i));
        }
      }
      // isEmpty() asks the map, so an emptied partition is left out.
      if (!keep.isEmpty()) {
        kept.put(at, keep);
      }
    }
    return HAS_NEXT_OFFSETS
        ? new ConsumerRecords<>(kept, batch.nextOffsets())
        : new ConsumerRecords<>(kept);
  }
}
