package io.kafkadedup.internal.cache.journal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds repeated and missing journal records of one application partition, by their {@link
 * WriterSequence}s. Each record has its writer's next number, and a new writer's first record also
 * names the last one that it had read. It also holds back the parts of a split record until all
 * have come.
 */
final class SequenceValidator {
  private static final int MAX_WRITERS = 64;

  /** Enough for a poll of a million records. */
  private static final int MAX_PENDING_BYTES = 16 << 20;

  private final Map<Integer, Long> lastNumbers = new LinkedHashMap<>(4, 0.75f, true);
  private final List<JournalRecord> pendingParts = new ArrayList<>();
  private final WriterSequence own;
  private WriterSequence last = WriterSequence.NONE;
  private int pendingBytes;

  /** All records of this process count as seen. */
  SequenceValidator(int ownWriterId) {
    own = new WriterSequence(ownWriterId, Long.MAX_VALUE);
  }

  /** Whether we have queued a record since the last one that we applied. */
  boolean isLastOwn() {
    return last.is(own);
  }

  void addOwn() {
    last = own;
  }

  /** Forgets the other writers, so that their records can be applied again. */
  void clear() {
    lastNumbers.clear();
    clearPendingParts();
    last = WriterSequence.NONE;
  }

  private void clearPendingParts() {
    pendingParts.clear();
    pendingBytes = 0;
  }

  WriterSequence last() {
    return last;
  }

  boolean hasSeen(WriterSequence sequence) {
    return sequence.writerId == own.writerId
        || lastNumbers.getOrDefault(sequence.writerId, -1L) >= sequence.number;
  }

  void add(WriterSequence sequence) {
    last = sequence;
    lastNumbers.put(sequence.writerId, sequence.number);
    if (lastNumbers.size() > MAX_WRITERS) {
      lastNumbers.remove(lastNumbers.keySet().iterator().next());
    }
  }

  /** Whether a record that this one's writer had written or read before has not been seen here. */
  boolean hasGapBefore(JournalRecord record) {
    return !hasSeen(new WriterSequence(record.sequence.writerId, record.sequence.number - 1))
        || (record.predecessor != null
            && !record.predecessor.isNone()
            && !hasSeen(record.predecessor));
  }

  /**
   * Takes a record that has not been seen. Returns those to apply now: none while parts are still
   * to come, and all parts when the last has come.
   */
  List<JournalRecord> completeRecords(JournalRecord record, int sizeInBytes) {
    if (!pendingParts.isEmpty()) {
      WriterSequence expected = pendingParts.get(pendingParts.size() - 1).sequence.next();
      if (record.sequence.writerId == expected.writerId
          && record.sequence.number < expected.number) {
        return List.of();
      } else if (!record.sequence.is(expected) || pendingBytes > MAX_PENDING_BYTES) {
        clearPendingParts();
      }
    }
    pendingParts.add(record);
    pendingBytes += sizeInBytes;
    if (record.continued) {
      return List.of();
    }
    List<JournalRecord> whole = List.copyOf(pendingParts);
    clearPendingParts();
    return whole;
  }
}
