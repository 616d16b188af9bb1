package io.kafkadedup.agent.commands.scan;

import io.kafkadedup.agent.commands.support.CommandException;
import io.kafkadedup.agent.commands.support.ExitCode;
import io.kafkadedup.agent.commands.support.TimeFormat;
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
    @Nullable ScannedRecord extract(
        ConsumerRecord<byte[], byte[]> record, TopicPartition partition);

    long records();

    /** Whether it wants no more records. */
    default boolean isFull() {
      return false;
    }
  }

  /** Is given the extracted records in the order of their timestamps. */
  interface ScannedRecordListener {
    void add(ScannedRecord scanned);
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

  private final List<PartitionBuffer> buffers = new ArrayList<>();
  private final Consumer<byte[], byte[]> kafka;
  private final RecordExtractor extractor;
  private final ScannedRecordListener sink;

  TimestampOrderedReader(
      Consumer<byte[], byte[]> kafka,
      List<OffsetRange> ranges,
      RecordExtractor extractor,
      ScannedRecordListener sink) {
    this.kafka = kafka;
    this.extractor = extractor;
    this.sink = sink;
    List<TopicPartition> partitions = new ArrayList<>();
    for (OffsetRange range : ranges) {
      buffers.add(new PartitionBuffer(range, buffers.size()));
      partitions.add(range.partition);
    }
    kafka.assign(partitions);
    ranges.forEach(range -> kafka.seek(range.partition, range.start));
  }

  /** Reads to the ends, or fails if no partition moves for as long as the time-out. */
  void run(Duration timeout, ScanProgress progress) {
    long lastMove = System.nanoTime();
    while (!extractor.isFull() && !buffers.stream().allMatch(PartitionBuffer::isRead)) {
      pausePartitionsAhead();
      long moved = buffer(kafka.poll(POLL));
      emitInOrder();
      progress.advance(moved, extractor.records());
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

  private void pausePartitionsAhead() {
    List<TopicPartition> wanted = new ArrayList<>();
    List<TopicPartition> ahead = new ArrayList<>();
    for (PartitionBuffer buffer : buffers) {
      boolean wants = !buffer.isRead() && buffer.waiting.size() <= READ_AHEAD / buffers.size();
      (wants ? wanted : ahead).add(buffer.range.partition);
    }
    kafka.pause(ahead);
    kafka.resume(wanted);
  }

  /** Returns how many offsets were passed. */
  private long buffer(ConsumerRecords<byte[], byte[]> batch) {
    long moved = 0;
    for (PartitionBuffer buffer : buffers) {
      if (buffer.isRead()) {
        continue;
      }
      for (ConsumerRecord<byte[], byte[]> record : batch.records(buffer.range.partition)) {
        // Offsets go back if the log is truncated, and no record may count as its own copy.
        if (buffer.position <= record.offset() && record.offset() < buffer.range.end) {
          ScannedRecord scanned = extractor.extract(record, buffer.range.partition);
          if (scanned != null) {
            buffer.waiting.add(scanned);
          }
        }
      }
      // The last offsets may hold no record: a transaction's marker, or a gap left by compaction.
      long position = Math.min(kafka.position(buffer.range.partition), buffer.range.end);
      moved += Math.max(0, position - buffer.position);
      buffer.position = Math.max(position, buffer.position);
    }
    return moved;
  }

  /**
   * Emits buffered records in timestamp order, until a partition that may have an earlier one runs
   * empty.
   */
  private void emitInOrder() {
    Queue<PartitionBuffer> earliest =
        new PriorityQueue<>(
            Comparator.<PartitionBuffer>comparingLong(buffer -> buffer.waiting.element().timestamp)
                .thenComparingInt(buffer -> buffer.number));
    for (PartitionBuffer buffer : buffers) {
      if (!buffer.waiting.isEmpty()) {
        earliest.add(buffer);
      } else if (!buffer.isRead()) {
        return;
      }
    }
    for (PartitionBuffer buffer = earliest.poll(); buffer != null; buffer = earliest.poll()) {
      sink.add(buffer.waiting.remove());
      if (!buffer.waiting.isEmpty()) {
        earliest.add(buffer);
      } else if (!buffer.isRead()) {
        return;
      }
    }
  }
}
