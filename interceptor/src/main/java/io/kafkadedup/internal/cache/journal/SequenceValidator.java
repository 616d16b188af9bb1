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
  private static final int MAX_WRITERS = 64;

  /** Parts of 64 KiB: room for a poll of a million records. */
  private static final int MAX_PENDING_PARTS = 256;

  private final Map<Integer, Long> lastNumbers = new LinkedHashMap<>(4, 0.75f, true);
  private final List<JournalRecord> pendingParts = new ArrayList<>();
  private WriterSequence last = WriterSequence.NONE;

  WriterSequence last() {
    return last;
  }

  boolean hasSeen(WriterSequence sequence) {
    return lastNumbers.getOrDefault(sequence.writerId, -1L) >= sequence.number;
  }

  void add(WriterSequence sequence) {
    last = sequence;
    lastNumbers.put(sequence.writerId, sequence.number);
    if (lastNumbers.size() > MAX_WRITERS) {
      lastNumbers.remove(lastNumbers.keySet().iterator().next());
    }
  }

  /** Whether something that the entry's writer knew has not been seen here. */
  boolean hasGapBefore(JournalRecord record) {
    return !hasSeen(new WriterSequence(record.sequence.writerId, record.sequence.number - 1))
        || (record.predecessor != null
            && !record.predecessor.isNone()
            && !hasSeen(record.predecessor));
  }

  /** Returns the entries that count from now on: none for a repeat, or while parts are to come. */
  List<JournalRecord> completeRecords(JournalRecord record) {
    if (hasSeen(record.sequence)) {
      return List.of();
    }
    if (!pendingParts.isEmpty()) {
      WriterSequence expected = pendingParts.get(pendingParts.size() - 1).sequence.next();
      if (record.sequence.writerId == expected.writerId
          && record.sequence.number < expected.number) {
        return List.of();
      } else if (!record.sequence.is(expected) || pendingParts.size() == MAX_PENDING_PARTS) {
        pendingParts.clear();
      }
    }
    pendingParts.add(record);
    if (record.continued) {
      return List.of();
    }
    List<JournalRecord> whole = List.copyOf(pendingParts);
    pendingParts.clear();
    return whole;
  }
}
