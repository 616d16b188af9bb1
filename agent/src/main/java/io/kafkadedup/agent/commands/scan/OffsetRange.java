package io.kafkadedup.agent.commands.scan;

import io.kafkadedup.agent.commands.support.CommandException;
import io.kafkadedup.agent.commands.support.ExitCode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** The offsets of one partition that a scan reads. */
final class OffsetRange {
  final TopicPartition partition;
  final long start;
  final long end;

  OffsetRange(TopicPartition partition, long start, long end) {
    this.partition = partition;
    this.start = start;
    this.end = end;
  }

  /** Each partition that has anything between {@code from} and its present end. */
  static List<OffsetRange> of(
      Consumer<?, ?> kafka, Collection<String> topics, @Nullable Instant from) {
    List<TopicPartition> partitions = new ArrayList<>();
    for (String topic : topics) {
      List<PartitionInfo> found = kafka.partitionsFor(topic);
      if (found.isEmpty()) {
        throw new CommandException(ExitCode.NO_TOPIC, "Topic " + topic + " does not exist.");
      }
      found.forEach(info -> partitions.add(new TopicPartition(topic, info.partition())));
    }
    Map<TopicPartition, Long> ends = kafka.endOffsets(partitions);
    Map<TopicPartition, Long> starts =
        from == null ? kafka.beginningOffsets(partitions) : offsetsAt(kafka, partitions, from);
    List<OffsetRange> ranges = new ArrayList<>();
    for (TopicPartition partition : partitions) {
      long end = ends.getOrDefault(partition, 0L);
      long start = starts.getOrDefault(partition, end);
      if (start < end) {
        ranges.add(new OffsetRange(partition, start, end));
      }
    }
    return ranges;
  }

  /** The ends of the ranges, about so many offsets in all. */
  static List<OffsetRange> newest(List<OffsetRange> ranges, long offsets) {
    long all = offsets(ranges);
    return ranges.stream()
        .map(r -> new OffsetRange(r.partition, r.end - r.share(offsets, all), r.end))
        .collect(Collectors.toList());
  }

  /** The starts of the ranges, about so many offsets in all. */
  static List<OffsetRange> oldest(List<OffsetRange> ranges, long offsets) {
    long all = offsets(ranges);
    return ranges.stream()
        .map(r -> new OffsetRange(r.partition, r.start, r.start + r.share(offsets, all)))
        .collect(Collectors.toList());
  }

  static long offsets(List<OffsetRange> ranges) {
    return ranges.stream().mapToLong(range -> range.end - range.start).sum();
  }

  /** The same fraction of each partition spans about the same time, and so holds an id's copies. */
  private long share(long wanted, long all) {
    return Math.min(end - start, (long) Math.ceil((double) (end - start) * wanted / all));
  }

  private static Map<TopicPartition, Long> offsetsAt(
      Consumer<?, ?> kafka, List<TopicPartition> partitions, Instant time) {
    Map<TopicPartition, Long> times = new HashMap<>();
    partitions.forEach(partition -> times.put(partition, time.toEpochMilli()));
    Map<TopicPartition, Long> offsets = new HashMap<>();
    for (Map.Entry<TopicPartition, OffsetAndTimestamp> found :
        kafka.offsetsForTimes(times).entrySet()) {
      if (found.getValue() != null) {
        offsets.put(found.getKey(), found.getValue().offset());
      }
    }
    return offsets;
  }
}
