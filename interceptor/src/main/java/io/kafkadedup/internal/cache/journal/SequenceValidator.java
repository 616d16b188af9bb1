package io.kafkadedup.internal.cache.journal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The entries about one partition that this process has written or taken in. Each names those that
 * it follows, so a repeated entry and a missing one both show, whatever the cause.
 */
final class SequenceValidator {
  private static final int MOST_WRITERS = 64;

  /** Parts of 64 KiB: room for a poll of a million records. */
  private static final int MOST_HELD = 256;

  private final Map<Integer, Long> lastNumbers = new LinkedHashMap<>(4, 0.75f, true);
  private final List<JournalRecord> held = new ArrayList<>();
  private WriterSequence last = WriterSequence.NONE;

  WriterSequence last() {
    return last;
  }

  boolean has(WriterSequence stamp) {
    return lastNumbers.getOrDefault(stamp.writer, -1L) >= stamp.number;
  }

  void add(WriterSequence stamp) {
    last = stamp;
    lastNumbers.put(stamp.writer, stamp.number);
    if (lastNumbers.size() > MOST_WRITERS) {
      lastNumbers.remove(lastNumbers.keySet().iterator().next());
    }
  }

  /** Whether something that the entry's writer knew has not been seen here. */
  boolean lacksWhatPrecedes(JournalRecord entry) {
    return !has(new WriterSequence(entry.stamp.writer, entry.stamp.number - 1))
        || (entry.adopted != null && !entry.adopted.isNone() && !has(entry.adopted));
  }

  /** Returns the entries that count from now on: none for a repeat, or while parts are to come. */
  List<JournalRecord> complete(JournalRecord entry) {
    if (has(entry.stamp)) {
      return List.of();
    }
    if (!held.isEmpty()) {
      WriterSequence due = held.get(held.size() - 1).stamp.next();
      if (entry.stamp.writer == due.writer && entry.stamp.number < due.number) {
        return List.of();
      } else if (!entry.stamp.is(due) || held.size() == MOST_HELD) {
        held.clear();
      }
    }
    held.add(entry);
    if (entry.continued) {
      return List.of();
    }
    List<JournalRecord> whole = List.copyOf(held);
    held.clear();
    return whole;
  }
}
