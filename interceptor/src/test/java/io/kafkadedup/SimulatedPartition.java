package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** A partition's log as a broker keeps it, and the group's offsets in it. */
final class SimulatedPartition {
  /** A tombstone has no id. The serial number tells apart records that had one offset in turn. */
  record LogEntry(int serial, int partition, long offset, String key, String id) {
    ConsumerRecord<String, String> record() {
      var record = new ConsumerRecord<>("orders", partition, offset, key, id);
      record.headers().add("id", id == null ? null : id.getBytes(UTF_8));
      return record;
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

  LogEntry append(String key, String id) {
    LogEntry entry = new LogEntry(serials++, number, end++, key, id);
    log.put(entry.offset, entry);
    return entry;
  }

  /** A transaction's marker takes an offset, and is never fetched. */
  void appendMarker() {
    end++;
  }

  List<LogEntry> fetch(int most) {
    List<LogEntry> entries = log.tailMap(position).values().stream().limit(most).toList();
    position = entries.size() < most ? end : entries.get(most - 1).offset + 1;
    return entries;
  }

  /** Removes some of the records whose key, or id if they have no key, comes again. */
  void compact(Random random) {
    Set<String> later = new HashSet<>();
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

  /** The offsets from here on are used again. From 0, the topic has been made again. */
  void truncate(long offset) {
    while (!log.isEmpty() && log.lastKey() >= offset) {
      removed.accept(log.pollLastEntry().getValue());
    }
    end = offset;
    position = Math.min(position, offset);
    committed = Math.min(committed, offset);
  }
}
