package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;

/** A partition's log as a broker keeps it, and the group's offsets in it. */
final class SimulatedPartition {
  static final int TOMBSTONE = -1;

  /**
   * The serial number tells apart records that had one offset in turn. Ids rise, so an id is also
   * the version of its key's row.
   */
  record LogEntry(int serial, int partition, long offset, String key, int id, long timestampMs) {
    boolean isTombstone() {
      return id == TOMBSTONE;
    }

    /** Whether both were in the partition's log together, this one first. */
    boolean precedes(LogEntry other) {
      return partition == other.partition && serial < other.serial && offset < other.offset;
    }

    ConsumerRecord<String, String> record() {
      String value = isTombstone() ? null : "id" + id;
      var headers = new RecordHeaders().add("id", value == null ? null : value.getBytes(UTF_8));
      return new ConsumerRecord<>(
          "orders",
          partition,
          offset,
          timestampMs,
          TimestampType.CREATE_TIME,
          -1,
          -1,
          key,
          value,
          headers,
          Optional.empty());
    }

    @Override
    public String toString() {
      return String.format(
          "%s/%s@P%d:%d~%d",
          key, isTombstone() ? "-" : "id" + id, partition, offset, timestampMs / 1000);
    }
  }

  final int number;
  final TreeMap<Long, LogEntry> log = new TreeMap<>();
  private final Consumer<LogEntry> removed;
  private int serials;
  long end;
  long position;
  long committed;

  SimulatedPartition(int number, Consumer<LogEntry> removed) {
    this.number = number;
    this.removed = removed;
  }

  LogEntry append(String key, int id, long timestampMs) {
    LogEntry entry = new LogEntry(serials++, number, end++, key, id, timestampMs);
    log.put(entry.offset, entry);
    return entry;
  }

  /** A transaction's marker and its aborted records take offsets, and are never fetched. */
  void endTransaction(int abortedRecords) {
    end += abortedRecords + 1;
  }

  List<LogEntry> fetch(int most) {
    List<LogEntry> entries = log.tailMap(position).values().stream().limit(most).toList();
    position = entries.size() < most ? end : entries.get(most - 1).offset + 1;
    return entries;
  }

  /** Removes some of the records whose key, or id if they have no key, comes again. */
  void compact(Random random) {
    Set<Object> later = new HashSet<>();
    for (LogEntry entry : new ArrayList<>(log.descendingMap().values())) {
      if (!later.add(entry.key == null ? entry.id : entry.key) && random.nextBoolean()) {
        removed.accept(log.remove(entry.offset));
      }
    }
  }

  void expireBefore(long offset) {
    while (!log.isEmpty() && log.firstKey() < offset) {
      removed.accept(log.pollFirstEntry().getValue());
    }
  }

  /** The offsets from here on are used again. From 0, the topic has been recreated. */
  void truncate(long offset) {
    while (!log.isEmpty() && log.lastKey() >= offset) {
      removed.accept(log.pollLastEntry().getValue());
    }
    end = offset;
    position = Math.min(position, offset);
    committed = Math.min(committed, offset);
  }
}
