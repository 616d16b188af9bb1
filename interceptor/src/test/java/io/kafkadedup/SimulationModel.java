package io.kafkadedup;

import io.kafkadedup.SimulatedPartition.LogEntry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Checks a {@link Simulation} by what the application saw. It shares no code with the rule. */
final class SimulationModel {
  private record Delivery(LogEntry entry, long time) {}

  private final long ttlMillis;
  private final Set<String> lost = new TreeSet<>();
  private final Set<String> wrongRows = new TreeSet<>();
  private final Map<String, LogEntry> lastGiven = new HashMap<>();
  private final Set<LogEntry> tombstones = new HashSet<>();
  private final Set<LogEntry> inLog = new HashSet<>();
  private final Set<String> handled = new HashSet<>();
  private final Map<String, LogEntry> lastSent = new TreeMap<>();
  private final Set<String> rows = new HashSet<>();
  private final Set<String> excused = new HashSet<>();
  private final Map<String, Delivery> firsts = new HashMap<>();
  private final Map<LogEntry, Long> claimed = new HashMap<>();
  private final Set<String> inDoubt = new HashSet<>();
  private final List<String> repeats = new ArrayList<>();
  private int copiesPassed;
  private int dropped;

  SimulationModel(long ttlMillis) {
    this.ttlMillis = ttlMillis;
  }

  void sent(LogEntry entry) {
    inLog.add(entry);
    if (entry.key() != null) {
      lastSent.put(entry.key(), entry);
    }
  }

  void removed(LogEntry entry) {
    inLog.remove(entry);
    doubt(entry.partition(), entry.offset(), entry.offset() + 1);
  }

  void handled(LogEntry entry) {
    if (entry.id() == null) {
      rows.remove(entry.key());
    } else {
      handled.add(entry.id());
      rows.add(entry.key());
    }
  }

  /** The id or key has met one of the losses that docs/guarantees.md lists. */
  void excuse(String idOrKey) {
    excused.add(idOrKey);
  }

  /** The first copies at these offsets are in doubt, so one copy of each may pass. */
  void doubt(int partition, long from, long to) {
    firsts.forEach(
        (id, first) -> {
          LogEntry entry = first.entry;
          if (entry.partition() == partition && from <= entry.offset() && entry.offset() < to) {
            inDoubt.add(id);
          }
        });
  }

  void dropped(LogEntry entry) {
    dropped++;
    LogEntry last = lastGiven.get(entry.key());
    if (last != null
        && last.id() == null
        && last.serial() < entry.serial()
        && last.offset() < entry.offset()) {
      wrongRows.add(entry.key());
    }
  }

  void delivered(LogEntry entry, long now) {
    lastGiven.put(entry.key(), entry);
    if (entry.id() == null) {
      tombstones.add(entry);
      firsts.values().removeIf(first -> entry.key().equals(first.entry.key()));
      return;
    }
    // A redelivery may keep its first expiry, also after a tombstone.
    long since = claimed.merge(entry, now, (old, later) -> later < old + ttlMillis ? old : later);
    Delivery first = firsts.get(entry.id());
    if (first != null && now < first.time + ttlMillis) {
      LogEntry old = first.entry;
      if (old.equals(entry)) {
        return;
      }
      boolean liesLater = old.partition() == entry.partition() && old.offset() > entry.offset();
      copiesPassed += liesLater ? 0 : 1;
      if (!liesLater && !inDoubt.contains(entry.id()) && !hadTombstoneBetween(old, entry)) {
        repeats.add(entry + " after " + old);
      }
    }
    inDoubt.remove(entry.id());
    firsts.put(entry.id(), new Delivery(entry, since));
  }

  /** Even one that a truncation has since removed. */
  private boolean hadTombstoneBetween(LogEntry first, LogEntry copy) {
    return tombstones.stream()
        .filter(tombstone -> tombstone.key().equals(copy.key()))
        .anyMatch(between -> first.offset() < between.offset() && between.offset() < copy.offset());
  }

  /** An id is lost once all of its records are behind the group, even if more come later. */
  void checkIds(Predicate<LogEntry> isBehind) {
    Map<String, Boolean> allBehind = new HashMap<>();
    for (LogEntry entry : inLog) {
      if (entry.id() != null && !handled.contains(entry.id())) {
        allBehind.merge(entry.id(), isBehind.test(entry), Boolean::logicalAnd);
      }
    }
    allBehind.values().removeIf(behind -> !behind);
    lost.addAll(allBehind.keySet());
  }

  /** Compares the application's table with the topic, once that is read to its end. */
  void checkRows() {
    lastSent.values().stream()
        .filter(last -> inLog.contains(last) && rows.contains(last.key()) != (last.id() != null))
        .filter(last -> !excused.contains(last.id()))
        .forEach(last -> wrongRows.add(last.key()));
  }

  /** Ids that the group passed without handling them. */
  List<String> lost() {
    return lost.stream().filter(id -> !excused.contains(id)).toList();
  }

  /** Keys that at some time had a row in the topic and none in the table, or the reverse. */
  List<String> wrongRows() {
    return wrongRows.stream().filter(key -> !excused.contains(key)).toList();
  }

  /** Copies that were delivered within the TTL, with no ground for a take-over. */
  List<String> repeats() {
    return repeats;
  }

  /** Copies that were delivered within the TTL, on whatever ground but a delete. */
  int copiesPassed() {
    return copiesPassed;
  }

  int copiesDropped() {
    return dropped;
  }
}
