package io.kafkadedup.agent.commands;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Reads partitions side by side in the order of their timestamps, which is how a consumer that kept
 * up would have met them. A partition that is ahead is paused, so that little waits in memory.
 */
final class TimestampOrderedReader {
  private static final Duration POLL = Duration.ofMillis(200);
  private static final int READ_AHEAD = 50_000;

  /** Is given each record as it is fetched. */
  interface RecordExtractor {
    /** What is to be merged by time, or null if nothing is. */
    @Nullable ScannedRecord sift(ConsumerRecord<byte[], byte[]> record, TopicPartition partition);

    long records();

    /** Whether it wants no more records. */
    default boolean isFull() {
      return false;
    }
  }

  /** Is given the sightings in the order of their timestamps. */
  interface Sink {
    void add(ScannedRecord sighting);
  }

  private static final class PartitionBuffer {
    final OffsetRange range;
    final int number;
    final Queue<ScannedRecord> waiting = new ArrayDeque<>();
    long position;

    PartitionBuffer(OffsetRange range, int number) {
      this.range = range;
      this.number = number;
      this.position = range.start;
    }

    boolean isRead() {
      return position >= range.end;
    }
  }

  private final List<PartitionBuffer> lanes = new ArrayList<>();
  private final Consumer<byte[], byte[]> kafka;
  private final RecordExtractor reader;
  private final Sink sink;

  TimestampOrderedReader(
      Consumer<byte[], byte[]> kafka, List<OffsetRange> ranges, RecordExtractor reader, Sink sink) {
    this.kafka = kafka;
    this.reader = reader;
    this.sink = sink;
    List<TopicPartition> partitions = new ArrayList<>();
    for (OffsetRange range : ranges) {
      lanes.add(new PartitionBuffer(range, lanes.size()));
      partitions.add(range.partition);
    }
    kafka.assign(partitions);
    ranges.forEach(range -> kafka.seek(range.partition, range.start));
  }

  /** Reads to the ends, or fails if no partition moves for as long as the time-out. */
  void run(Duration timeout, ScanProgress progress) {
    long lastMove = System.nanoTime();
    while (!reader.isFull() && !lanes.stream().allMatch(PartitionBuffer::isRead)) {
      steer();
      long moved = take(kafka.poll(POLL));
      release();
      progress.advance(moved, reader.records());
      if (moved > 0) {
        lastMove = System.nanoTime();
      } else if (System.nanoTime() - lastMove > timeout.toNanos()) {
        throw new CommandException(
            ExitCode.UNAVAILABLE,
            "Kafka sent nothing for "
                + TimeFormat.asSetting(timeout.toMillis())
                + ", so the scan is incomplete. Is a partition offline, or the topic deleted?");
      }
    }
  }

  private void steer() {
    List<TopicPartition> wanted = new ArrayList<>();
    List<TopicPartition> ahead = new ArrayList<>();
    for (PartitionBuffer lane : lanes) {
      boolean wants = !lane.isRead() && lane.waiting.size() <= READ_AHEAD / lanes.size();
      (wants ? wanted : ahead).add(lane.range.partition);
    }
    kafka.pause(ahead);
    kafka.resume(wanted);
  }

  /** Returns how many offsets were passed. */
  private long take(ConsumerRecords<byte[], byte[]> batch) {
    long moved = 0;
    for (PartitionBuffer lane : lanes) {
      if (lane.isRead()) {
        continue;
      }
      for (ConsumerRecord<byte[], byte[]> record : batch.records(lane.range.partition)) {
        // Offsets go back if the log is truncated, and no record may count as its own copy.
        if (lane.position <= record.offset() && record.offset() < lane.range.end) {
          ScannedRecord sighting = reader.sift(record, lane.range.partition);
          if (sighting != null) {
            lane.waiting.add(sighting);
          }
        }
      }
      // The last offsets may hold no record: a transaction's marker, or a gap left by compaction.
      long position = Math.min(kafka.position(lane.range.partition), lane.range.end);
      moved += Math.max(0, position - lane.position);
      lane.position = Math.max(position, lane.position);
    }
    return moved;
  }

  /** Hands on the earliest sightings, until a partition may yet bring an earlier one. */
  private void release() {
    Queue<PartitionBuffer> earliest =
        new PriorityQueue<>(
            Comparator.<PartitionBuffer>comparingLong(lane -> lane.waiting.element().timestamp)
                .thenComparingInt(lane -> lane.number));
    for (PartitionBuffer lane : lanes) {
      if (!lane.waiting.isEmpty()) {
        earliest.add(lane);
      } else if (!lane.isRead()) {
        return;
      }
    }
    for (PartitionBuffer lane = earliest.poll(); lane != null; lane = earliest.poll()) {
      sink.add(lane.waiting.remove());
      if (!lane.waiting.isEmpty()) {
        earliest.add(lane);
      } else if (!lane.isRead()) {
        return;
      }
    }
  }
}
