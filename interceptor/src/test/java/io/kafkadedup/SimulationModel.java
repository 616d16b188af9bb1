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

/**
 * Checks a {@link Simulation} for losses, by what the application saw: every id is handled, and a
 * table built from the records ends with each row's last value. It shares no code with the rule.
 */
final class SimulationModel {
  private final boolean window;
  private final Set<Integer> lost = new TreeSet<>();
  private final Map<String, Integer> wrongRows = new TreeMap<>();
  private final Set<String> deletedKeys = new HashSet<>();
  private final Set<Object> excused = new HashSet<>();

  private final Map<Integer, List<LogEntry>> sentById = new HashMap<>();
  private final Set<LogEntry> inLog = new HashSet<>();
  private final Set<LogEntry> handled = new HashSet<>();
  private final Map<String, LogEntry> lastSent = new TreeMap<>();
  private final Map<String, LogEntry> lastGiven = new HashMap<>();
  private final Map<String, LogEntry> table = new HashMap<>();

  /** Records that were last delivered although the cache knew them for copies. */
  private final Set<LogEntry> knownCopies = new HashSet<>();

  SimulationModel(boolean window) {
    this.window = window;
  }

  void sent(LogEntry entry) {
    inLog.add(entry);
    sentById.computeIfAbsent(entry.id(), id -> new ArrayList<>()).add(entry);
    if (entry.key() != null) {
      lastSent.put(entry.key(), entry);
    }
  }

  void removed(LogEntry entry) {
    inLog.remove(entry);
  }

  void delivered(LogEntry entry, boolean isKnownCopy) {
    lastGiven.put(entry.key(), entry);
    if (isKnownCopy) {
      knownCopies.add(entry);
    } else {
      knownCopies.remove(entry);
    }
  }

  void handled(LogEntry entry) {
    handled.add(entry);
    table.put(entry.key(), entry);
  }

  void dropped(LogEntry entry) {
    LogEntry last = lastGiven.get(entry.key());
    if (entry.key() != null && last != null && last.precedes(entry) && isBehind(last, entry)) {
      addWrongRow(last, entry);
    }
  }

  private void addWrongRow(LogEntry row, LogEntry wanted) {
    wrongRows.put(wanted.key(), wanted.id());
    if (row == null || row.isTombstone()) {
      deletedKeys.add(wanted.key());
    }
  }

  /** The id, or the key, has met one of the losses that docs/guarantees.md lists. */
  void excuse(Object idOrKey) {
    excused.add(idOrKey);
  }

  /** Whether a row that has the first record's value must still be given the second's. */
  private boolean isBehind(LogEntry row, LogEntry wanted) {
    // An older value that the cache could not know for a copy is a listed loss.
    return row.isTombstone() || (row.id() < wanted.id() && knownCopies.contains(row));
  }

  /** An event is lost once all of its records are behind the group, even if more come later. */
  void checkIds(Predicate<LogEntry> isPassed) {
    for (LogEntry entry : inLog) {
      if (!entry.isTombstone()
          && !handled.contains(entry)
          && isPassed.test(entry)
          && copiesOf(entry).stream()
              .noneMatch(
                  copy ->
                      handled.contains(copy) || (inLog.contains(copy) && !isPassed.test(copy)))) {
        lost.add(entry.id());
      }
    }
  }

  /** Under a window, a record's copies are those that a chain of close timestamps links to it. */
  private List<LogEntry> copiesOf(LogEntry entry) {
    List<LogEntry> sameId = sentById.get(entry.id());
    if (!window) {
      return sameId;
    }
    List<LogEntry> linked = new ArrayList<>(List.of(entry));
    for (int i = 0; i < linked.size(); i++) {
      long time = linked.get(i).timestampMs();
      for (LogEntry other : sameId) {
        if (Math.abs(other.timestampMs() - time) <= SimulationSetup.WINDOW_MS
            && !linked.contains(other)) {
          linked.add(other);
        }
      }
    }
    return linked;
  }

  /** Compares the application's table with the topic, once that is read to its end. */
  void checkRows() {
    lastSent.forEach(
        (key, last) -> {
          LogEntry row = table.get(key);
          boolean wrong =
              last.isTombstone()
                  ? row != null && !row.isTombstone()
                  : row == null || isBehind(row, last);
          if (wrong && inLog.contains(last)) {
            addWrongRow(row, last);
          }
        });
  }

  /** Ids that the group passed without handling them. */
  List<Integer> lost() {
    return lost.stream().filter(id -> !excused.contains(id)).toList();
  }

  /** Keys whose row was at some time left deleted, or at an older value than the topic's. */
  List<String> wrongRows() {
    return wrongRows.keySet().stream()
        .filter(key -> !excused.contains(key) && !excused.contains(wrongRows.get(key)))
        .toList();
  }

  /** Those of them that were left deleted. */
  List<String> deletedRows() {
    return wrongRows().stream().filter(deletedKeys::contains).toList();
  }
}
